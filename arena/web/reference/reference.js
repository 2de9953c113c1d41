import { session } from "../lib/session.js";

const reference = window.SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#reference",
  // By default Swagger UI sends the document's address to an online validator.
  validatorUrl: null,
  deepLinking: true,
  filter: true,
  defaultModelsExpandDepth: 0,
  onComplete: () => session.token && reference.preauthorizeApiKey("token", session.token),
});
