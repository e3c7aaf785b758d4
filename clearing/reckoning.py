from clearing.money import reckoning
from core.reckoning import Scope, subject

subject(Scope.MONEY)(reckoning.differences)
subject(Scope.MONEY)(reckoning.deadlines)
