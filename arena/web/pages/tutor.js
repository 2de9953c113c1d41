// The tutor's tasks, and one's own conversations.

import { action } from "../components/controls.js";
import { dangerButton, formDialog } from "../components/dialog.js";
import { badge, empty } from "../components/feedback.js";
import { field, input, textarea } from "../components/forms.js";
import { icon } from "../components/icons.js";
import { card, pageHead, signInLink, table, when } from "../components/layout.js";
import { list, patch, post, remove } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { go, href, reload } from "../lib/router.js";
import { session } from "../lib/session.js";

function editTask(task) {
  const onSubmit = async ({ keywords, ...values }) => {
    const body = { ...values, keywords: (keywords ?? "").split(/[,，]/).filter((word) => word.trim()) };
    await (task ? patch(`/tasks/${task.task_id}`, body) : post("/tasks", body));
    await reload();
  };
  formDialog(
    task ? t("Edit the task") : t("Add a task"),
    { submit: t("Save"), onSubmit },
    field(t("Title"), input("title", { required: true, value: task?.title })),
    field(t("Description"), textarea("description", { rows: 5, required: true, value: task?.description })),
    field(t("Keywords"), input("keywords", { value: task?.keywords.join(", ") }), t("Separated by commas.")),
  );
}

const deleteButton = (name, consequence, request) =>
  dangerButton(t("Delete"), {
    question: t("Delete {name}?", { name }),
    consequence,
    onConfirm: () => request().then(reload),
    small: true,
  });

function taskCard(task) {
  const start = async () =>
    go(`tutor/${(await post("/conversations", { task_id: task.task_id })).conversation_id}`);
  return h(
    "article.card.task",
    h("h2", task.title),
    h("p.plain.muted", task.description),
    h(
      "span.badges",
      task.keywords.map((word) => badge(word)),
    ),
    h(
      "div.row",
      session.user && action(t("Practise"), start),
      session.isAdmin && [
        h("button.quiet.small", { onclick: () => editTask(task) }, t("Edit")),
        deleteButton(task.title, t("Its conversations stay."), () => remove(`/tasks/${task.task_id}`)),
      ],
    ),
  );
}

const CONVERSATIONS = [
  [
    t("Task"),
    ({ conversation_id, title }) => h("a.name", { href: href(`tutor/${conversation_id}`) }, title),
    "wide",
  ],
  [t("Prompts"), ({ messages }) => messages.length, "number"],
  [t("Started"), ({ add_time }) => when(add_time), "aside"],
  [
    h("span.unseen", t("Actions")),
    ({ conversation_id, title }) =>
      deleteButton(title, t("This cannot be undone."), () => remove("/conversations", { conversation_id })),
    "number",
  ],
];

export default async function tutorPage() {
  const [tasks, conversations] = await Promise.all([
    list("/tasks"),
    session.user ? list("/conversations") : [],
  ]);
  return [
    pageHead(
      t("Prompt tutor"),
      t(
        "Pick a task and write a prompt for it. One model replies, and a judge says how to make the prompt better.",
      ),
      !session.user && signInLink(),
      session.isAdmin && h("button", { onclick: () => editTask() }, icon("plus"), t("Add a task")),
    ),
    conversations.length > 0 &&
      card(t("Your conversations"), table(t("Your conversations"), CONVERSATIONS, conversations.reverse())),
    tasks.length
      ? h("div.tasks", tasks.map(taskCard))
      : card(null, empty(t("No tasks yet"), t("An admin can add them here."))),
  ];
}
