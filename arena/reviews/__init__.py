"""People score a random sample of the replies that rules could not, which corrects the judge."""
