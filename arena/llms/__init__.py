"""Registered models, and calling them within their budgets."""
