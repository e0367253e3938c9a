// The build joins a page's scripts into one, so each sees what the others declare at their top level.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const js = require("@eslint/js");
const globals = require("globals");

const DRAWING = "common/page/drawing";
const PAGES = ["services/web/page", "services/cli/offline/page", "services/gateway/page"];
const DECLARATION = /^(?:const|let|class|(?:async )?function) (\w+)/gm;

function scriptsIn(folder) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return names.filter((name) => name.endsWith(".js")).map((name) => path.join(folder, name));
}

function declaredIn(files) {
  const found = files.flatMap((file) => [...fs.readFileSync(file, "utf8").matchAll(DECLARATION)]);
  return Object.fromEntries(found.map(([, name]) => [name, "writable"]));
}

function joined(folder) {
  const shared = declaredIn([...scriptsIn(DRAWING), ...scriptsIn(folder)]);
  return {
    files: [`${folder}/*.js`],
    languageOptions: { sourceType: "script", globals: { ...globals.browser, ...shared } },
    rules: {
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { vars: "local" }],
    },
  };
}

module.exports = [
  js.configs.recommended,
  { rules: { eqeqeq: "error", strict: ["error", "global"], "no-var": "error", "prefer-const": "error" } },
  { files: ["**/*.cjs"], languageOptions: { globals: globals.node } },
  ...[DRAWING, ...PAGES].map(joined),
];
