// Comments and subscriptions. A topic is `{ kind, id }`, where kind is "llm" or "dataset".

import { get, list, post, remove } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { session } from "../lib/session.js";
import { action } from "./controls.js";
import { dangerButton } from "./dialog.js";
import { empty, region } from "./feedback.js";
import { form, textarea } from "./forms.js";
import { icon } from "./icons.js";
import { avatar, card, signInLink, when } from "./layout.js";

const MAX_COMMENT_LENGTH = 1000;

export async function subscribeButton({ kind, id }) {
  if (!session.user) return null;
  const followed = (await get(`/user/list_${kind}_subscription/${session.user.id}`))[`${kind}s`];
  const draw = (subscribed) =>
    fill(button, icon(subscribed ? "check" : "bell"), subscribed ? t("Subscribed") : t("Subscribe"));
  const toggle = async () => draw((await post(`/user/subscribe_${kind}`, { [`${kind}Id`]: id })).subscribed);
  const button = action("", toggle, { title: t("New scores come to your inbox.") });
  return draw(followed.some((topic) => topic.id === id));
}

/** Each comment that answers none, followed by everything that answers it or its answers. */
function threads(comments) {
  const threadOf = new Map();
  for (const comment of comments) {
    const thread = threadOf.get(comment.respond_to) ?? [];
    thread.push(comment);
    threadOf.set(comment.id, thread);
  }
  return [...new Set(threadOf.values())];
}

export function commentCard({ kind, id }) {
  if (!session.user)
    return card(t("Comments"), empty(t("Sign in to read and write comments."), null, signInLink("plain")));

  function commentForm(label, submit, respond_to) {
    const onSubmit = async ({ comment }, element) => {
      await post("/ranking/comment", { [`${kind}Id`]: id, comment, respond_to });
      element.reset();
      await discussion.refresh();
    };
    const box = textarea("comment", {
      rows: 2,
      required: true,
      maxlength: MAX_COMMENT_LENGTH,
      placeholder: label,
      "aria-label": label,
    });
    return form({ submit, onSubmit, tone: "plain" }, box);
  }

  function reaction(comment, label, total, dislike) {
    const react = async () => {
      await post(`/ranking/like_${kind}_comment`, { id: comment.id, dislike });
      await discussion.refresh();
    };
    const pressed = dislike ? comment.if_dislike : comment.if_like;
    return action(total ? `${label} ${total}` : label, react, {
      class: ["quiet", "small"],
      "aria-pressed": pressed,
      "data-key": `${comment.id} ${dislike}`,
    });
  }

  function entry(comment, place) {
    const name = comment.username ?? t("Deleted user");
    const answer = h("div.slot");
    const toggleAnswer = () =>
      fill(
        answer,
        !answer.firstChild && commentForm(t("Reply to {name}", { name }), t("Post reply"), comment.id),
      )
        .querySelector("textarea")
        ?.focus();
    const onConfirm = async () => {
      await remove(`/ranking/delete_comment/${comment.id}`);
      await discussion.refresh();
    };
    return h(
      "article.comment",
      { class: place > 0 && "answer" },
      avatar(name),
      h(
        "div",
        h("p", h("strong", name), " ", when(comment.add_time)),
        h("p.plain", comment.comment),
        h(
          "div.row.reactions",
          reaction(comment, t("Like"), comment.like, false),
          reaction(comment, t("Dislike"), comment.dislike, true),
          h("button.quiet.small", { onclick: toggleAnswer }, t("Respond")),
          session.manages(comment.user) &&
            dangerButton(t("Delete"), {
              question: t("Delete this comment?"),
              consequence: t("This cannot be undone."),
              onConfirm,
              small: true,
            }),
        ),
        answer,
      ),
    );
  }

  const discussion = region(async () =>
    threads(await list(`/ranking/${kind}_comment/${id}`)).map((thread) => thread.map(entry)),
  );
  return card(t("Comments"), discussion, commentForm(t("Write a comment"), t("Post comment")));
}
