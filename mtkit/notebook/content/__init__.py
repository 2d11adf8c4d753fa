"""The panels and tables that several widgets show."""
