const service = new URLSearchParams(location.search).get("service");
const api = axios.create({ baseURL: service });

const app = Vue.createApp({
  data: () => ({ mobile: "", code: "", token: null, user: null, lines: [], cells: [], answer: "", status: "" }),

  created() {
    api.interceptors.request.use((request) => {
      request.headers.Authorization = this.token ? `Bearer ${this.token}` : "null";
      return request;
    });
  },

  methods: {
    async sendCode() {
      await api.post("/user/send_message", { mobile: this.mobile });
      this.status = "Code sent";
    },

    async logIn() {
      const { data } = await api.post("/user/login_with_verify_code", { mobile: this.mobile, code: this.code });
      this.token = data.jwt;
      this.user = (await api.get(`/user/retrieve/${data.userId}`)).data;
    },

    async logOut() {
      await api.post("/user/logout");
      this.token = this.user = null;
    },

    async uploadAvatar(file) {
      this.user = (await api.postForm("/user/update_avatar", { file })).data;
    },

    async uploadDataset(file) {
      const { datasetId } = (await api.post("/dataset/create", { name: file.name })).data;
      const { data } = await api.postForm("/dataset/upload", { name: file.name, file });
      this.lines = (await api.get(`/dataset/download/${datasetId}`)).data;
      this.status = `${data.content_size} questions`;
    },

    async loadCells() {
      this.cells = (await api.get("/ranking/list")).data.data;
    },

    async clear(cell) {
      await api.post("/ranking/clear", { llmId: cell.LLM, datasetId: cell.dataset });
      await this.loadCells();
    },

    async ask(llmId) {
      const response = await fetch(`${service}/testing/stream_generate`, {
        method: "POST",
        headers: { Authorization: this.token, "Content-Type": "application/json" },
        body: JSON.stringify({ llmId, prompt: "你好" }),
      });
      // Each piece is decoded by itself, so a character split between two would show.
      for await (const piece of response.body) this.answer += new TextDecoder().decode(piece);
    },
  },
});

// Where the browser withholds a reply for want of CORS headers, there is no response to read.
app.config.errorHandler = (error) => {
  const { response } = error;
  const wait = response?.headers["retry-after"] ? " (with Retry-After)" : "";
  page.status = response ? `${response.status}${wait}: ${response.data.message}` : `Unreadable: ${error.message}`;
};
const page = app.mount("#app");
