"""Django's PostgreSQL backend, fitted to servers and pools that others have configured."""
