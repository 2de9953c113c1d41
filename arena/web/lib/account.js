import { toast } from "../components/feedback.js";
import { ApiError, get, post } from "./api.js";
import { t } from "./i18n.js";
import { session } from "./session.js";

/** `login` is the reply of either login route. */
export async function beginSession({ jwt: token, userId }) {
  // The session does not have the token yet, and a private instance answers nothing without one.
  const reply = await fetch(`/user/retrieve/${userId}`, { headers: { Authorization: token } });
  const user = await reply.json();
  if (!reply.ok) throw new ApiError(user.message, reply.status);
  session.update({ token, user: essentials(user), unread: 0 });
}

export async function signOut() {
  await post("/user/logout").catch((error) => {
    if (error.status !== 401) throw error;
  });
  session.end();
}

/** Bring the name and the unread count up to date, and notice a token that has lapsed. */
export async function refreshAccount() {
  const { token } = session;
  if (!token) return;
  try {
    const { unread } = await get("/user/list_message", { page_size: 1 });
    if (session.token !== token) return;
    const user = await get(`/user/retrieve/${session.user.id}`);
    if (session.token === token) session.update({ user: essentials(user), unread });
  } catch (error) {
    // Any other failure shows on the page, whose own requests meet it too.
    if (error.status !== 401 || session.token !== token) return;
    session.end();
    toast(t("Your session has ended. Sign in again."), "warn");
  }
}

const essentials = ({ id, username, avatar, is_admin }) => ({ id, username, avatar, is_admin });
