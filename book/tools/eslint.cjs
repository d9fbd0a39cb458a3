// ESLint's configuration, and the few lines that apply it to the files named. `make lint` runs it.

const { readFileSync } = require("node:fs");
const { Linter } = require("eslint-linter-browserify");
const { configs } = require("@eslint/js");
const globals = require("globals");

const config = [
  configs.recommended,
  {
    languageOptions: { ecmaVersion: 2023, globals: { ...globals.browser, require: "readonly" } },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", { code: 100 }],
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Text must stay text: use add() or textContent.",
        })),
      ],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];

for (const path of process.argv.slice(2)) {
  for (const { line, message, ruleId } of new Linter().verify(readFileSync(path, "utf8"), config)) {
    console.error(`${path}:${line}: ${message} (${ruleId})`);
    process.exitCode = 1;
  }
}
