"""What people say to each other: comments, subscriptions and the inbox."""
