// Who is signed in, in every tab. "identity" fires when that changes, and "change" for any detail too.

const KEY = "arena.session";
const stored = () => JSON.parse(localStorage.getItem(KEY)) ?? {};

class Session extends EventTarget {
  #state = stored();

  constructor() {
    super();
    addEventListener("storage", () => this.#adopt(stored()));
  }

  get token() {
    return this.#state.token;
  }
  get user() {
    return this.#state.user;
  }
  get unread() {
    return this.#state.unread ?? 0;
  }
  get isAdmin() {
    return Boolean(this.user?.is_admin);
  }

  /** Whether this is an admin or one of these users. */
  manages(...userIds) {
    return this.isAdmin || userIds.includes(this.user?.id);
  }

  update(changes) {
    const state = { ...this.#state, ...changes };
    localStorage.setItem(KEY, JSON.stringify(state));
    this.#adopt(state);
  }

  end() {
    localStorage.removeItem(KEY);
    this.#adopt({});
  }

  #adopt(state) {
    if (JSON.stringify(state) === JSON.stringify(this.#state)) return;
    const isOther = state.token !== this.token || Boolean(state.user?.is_admin) !== this.isAdmin;
    this.#state = state;
    this.dispatchEvent(new Event("change"));
    if (isOther) this.dispatchEvent(new Event("identity"));
  }
}

export const session = new Session();
