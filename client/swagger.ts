import "swagger-ui-dist/swagger-ui.css";
import SwaggerUI from "swagger-ui-dist/swagger-ui-es-bundle.js";
import { BASE_PATH } from "./app/base.ts";

SwaggerUI({
  dom_id: "#swagger",
  url: `${BASE_PATH}/openapi.json`,
  tryItOutEnabled: true,
  // The default sends the document's URL to a public validator.
  validatorUrl: null,
  // Only the token that was pasted counts, not the cookie of whoever is signed in to the app.
  requestInterceptor: (request) => Object.assign(request, { credentials: "omit" }),
});
