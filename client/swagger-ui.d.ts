// The package's own entry loads Node modules, and its types describe only that one.
declare module "swagger-ui-dist/swagger-ui-es-bundle.js" {
  import { SwaggerUIBundle } from "swagger-ui-dist";
  export default SwaggerUIBundle;
}
