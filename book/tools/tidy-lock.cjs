// Take every address out of an npm lock file, so that it works with whichever registry npm is set
// to use. The versions and checksums stay.

const { readFileSync, writeFileSync } = require("node:fs");

const path = process.argv[2];
const lock = JSON.parse(readFileSync(path, "utf8"));
for (const entry of Object.values(lock.packages)) {
  for (const field of ["resolved", "funding", "deprecated"]) delete entry[field];
}
writeFileSync(path, `${JSON.stringify(lock, null, 2)}\n`);
