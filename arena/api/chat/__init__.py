"""`/api/chat`, `/api/rating` and `/api/conversation`: blind battles, votes and their exports."""
