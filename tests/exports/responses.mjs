// Validates an OpenAPI document, then holds replies against the responses of one of its paths.
// Arguments: the document, the path, and a list of [status, body].
import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020.js";

const [document, path, replies] = process.argv.slice(2);
const validator = new Validator();
const result = await validator.validate(JSON.parse(document));
if (result.errors) console.log(result.errors);

const { responses } = JSON.parse(document).paths[path].get;
const ajv = new Ajv({ strict: false, validateFormats: false });
const fits = ([status, body]) => ajv.validate(responses[status].content["application/problem+json"].schema, body);
console.log(`${validator.version} valid: ${result.valid}; fits: ${JSON.parse(replies).map(fits).join(" ")}`);
