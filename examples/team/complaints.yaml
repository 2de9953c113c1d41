system: You answer complaints for an online shop, in at most three sentences.
template: "A customer on the {plan} plan writes: {question}"
checks:
  - {type: llm-rubric, name: helpful, value: "It acknowledges the problem, and names one concrete next step."}
  - {type: not-icontains, name: no promises, value: guarantee}
  - {type: word-count, value: {max: 60}}
