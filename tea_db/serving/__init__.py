"""What the API and the pages share: the current request's data and user, and the guards."""
