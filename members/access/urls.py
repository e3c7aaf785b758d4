from django.contrib.auth.views import LogoutView
from django.urls import path

from members.access.pages import changes, people, profile, sign_in, tokens

app_name = "access"
urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="login"),
    path("sign-in/code/", sign_in.EnterCode.as_view(), name="code"),
    path("sign-in/forgotten/", sign_in.ForgottenPassword.as_view(), name="forgotten"),
    path("sign-in/password/<uidb64>/<token>/", sign_in.SetPassword.as_view(), name="set_password"),
    path("sign-out/", LogoutView.as_view(), name="logout"),
    path("profile/", profile.Profile.as_view(), name="profile"),
    path("profile/password/", profile.ChangePassword.as_view(), name="password"),
    path("profile/two-step/", profile.Enrol.as_view(), name="enrol"),
    path("profile/two-step/codes/", profile.RenewRecoveryCodes.as_view(), name="recovery_codes"),
    path("profile/two-step/remove/", profile.RemoveApp.as_view(), name="remove_app"),
    path("profile/tokens/", tokens.Tokens.as_view(), name="tokens"),
    path("profile/tokens/new/", tokens.NewToken.as_view(), name="new_token"),
    path("profile/tokens/<int:pk>/revoke/", tokens.RevokeToken.as_view(), name="revoke_token"),
    path("people/", people.People.as_view(), name="people"),
    path("people/invite/", people.Invite.as_view(), name="invite"),
    path("people/changes/<int:pk>/", changes.ChangePage.as_view(), name="change"),
    path("people/<int:pk>/", people.Person.as_view(), name="person"),
    path("people/<int:pk>/roles/", people.ChangeRoles.as_view(), name="roles"),
]
