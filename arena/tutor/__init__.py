"""The prompt tutor: a learner's query gets the model's reply, and a judge's feedback on the query itself."""
