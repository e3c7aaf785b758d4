"""Sign-in, second factors, invitations and API tokens."""
