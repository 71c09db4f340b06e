// Validates the two documents in the current directory, then real replies against the first.
import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020.js";
import { readFileSync } from "node:fs";

const read = (name) => JSON.parse(readFileSync(name, "utf8"));
const valid = [];
for (const name of ["openapi.json", "shop.json"]) {
  const result = await new Validator().validate(read(name));
  if (result.errors) console.log(result.errors);
  valid.push(result.valid);
}

const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(read("openapi.json"), "api");
const fits = (name, reply) => ajv.validate(`api#/components/schemas/${name}`, read(reply));
const answers = [
  fits("shop.ProductNotFound", "404.json"),
  fits("apperr.InternalError", "500.json"),
  fits("shop.ProductNotFound", "500.json"),
];
console.log(`valid: ${valid.join(" ")}; fits: ${answers.join(" ")}`);
