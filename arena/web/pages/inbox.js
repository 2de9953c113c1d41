import { action, pager } from "../components/controls.js";
import { formDialog } from "../components/dialog.js";
import { badge, empty, region, toast } from "../components/feedback.js";
import { field, input, textarea } from "../components/forms.js";
import { icon } from "../components/icons.js";
import { avatar, card, pageHead, signInFirst, when } from "../components/layout.js";
import { download, get, ownPath, post, remove, upload } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { score } from "../lib/format.js";
import { t } from "../lib/i18n.js";
import { href } from "../lib/router.js";
import { session } from "../lib/session.js";

const PAGE_SIZE = 25;

function compose(recipient) {
  const onSubmit = async ({ username, ...message }) => {
    const target = username && (await post("/user/find_user_by_name", { username })).id;
    await upload(username ? "/user/create_message" : "/user/create_message_to_admin", { ...message, target });
    toast(t("The message is sent."));
  };
  formDialog(
    t("New message"),
    { submit: t("Send"), onSubmit },
    field(
      t("To"),
      input("username", { value: recipient }),
      t("A username. Leave it empty to write to the admins."),
    ),
    field(t("Message"), textarea("msg", { rows: 5, required: true })),
    field(t("Attachment (optional)"), input("file", { type: "file" })),
  );
}

function text({ author, msg_type: type, msg_content: content, msg }) {
  // Anyone can send a message of this type, but only the service's own have no author.
  if (author !== 0 || type !== "Score" || typeof content.credit !== "number") return msg;
  const values = { model: content.LLM_name, dataset: content.dataset_name, score: score(content.credit) };
  return h(
    "a",
    { href: href(`dataset/${content.datasetId}`) },
    t("{model} scored {score} on {dataset}.", values),
  );
}

export default function inboxPage() {
  if (!session.user) return signInFirst(t("Inbox"), t("Sign in to read your messages."));
  let page = 1;
  let unread = [];
  const markRead = async (ids) => {
    await Promise.all(ids.map((id) => post("/user/check_message", { id })));
    await inbox.refresh();
  };
  const turn = (to) => {
    page = to;
    inbox.refresh();
  };

  function entry(message, author) {
    const name = author?.username ?? (message.msg_type === "Score" ? "Arena" : t("Deleted user"));
    const small = { class: ["quiet", "small"] };
    return h(
      "article.comment",
      avatar(name, author?.avatar),
      h(
        "div",
        h("p", h("strong", name), " ", when(message.add_time), " ", !message.read && badge(t("New"), "info")),
        h("p.plain", text(message)),
        h(
          "div.row.reactions",
          message.msg_file &&
            action(
              [icon("download"), message.msg_file_name],
              () => download(ownPath(message.msg_file)),
              small,
            ),
          !message.read && action(t("Mark as read"), () => markRead([message.id]), small),
          author && action(t("Respond"), () => compose(name), small),
          action(t("Delete"), () => remove(`/user/delete_message/${message.id}`).then(inbox.refresh), small),
        ),
      ),
    );
  }

  const markAll = action(t("Mark these as read"), () => markRead(unread), { hidden: true });
  const inbox = region(async () => {
    const reply = await get("/user/list_message", { page, page_size: PAGE_SIZE });
    if (session.user) session.update({ unread: reply.unread });
    unread = reply.msgs.filter((message) => !message.read).map(({ id }) => id);
    markAll.hidden = unread.length < 2;
    if (!reply.total)
      return empty(
        t("No messages"),
        t("Subscribe to a model or a dataset, and its new scores come to your inbox."),
      );
    const authorIds = [...new Set(reply.msgs.map(({ author }) => author))].filter(Boolean);
    const authors = await Promise.all(authorIds.map((id) => get(`/user/retrieve/${id}`)));
    return [
      reply.msgs.reverse().map((message) =>
        entry(
          message,
          authors.find(({ id }) => id === message.author),
        ),
      ),
      pager(reply, turn),
    ];
  });
  return h(
    "div.stack.narrow",
    pageHead(t("Inbox"), null, markAll, h("button.primary", { onclick: () => compose() }, t("New message"))),
    card(null, inbox),
  );
}
