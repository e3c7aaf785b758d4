from clearing.money import call_reckoning
from core.reckoning import Scope, subject

subject(Scope.MONEY)(call_reckoning.differences)
subject(Scope.MONEY)(call_reckoning.deadlines)
