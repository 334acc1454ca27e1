import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { folderWith } from "./folders.ts";

/** Writes key.pem and cert.pem for 127.0.0.1, signed by itself. It needs `openssl`. */
export function newCertificate(folder = folderWith()) {
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem
    -subj /CN=test -addext subjectAltName=IP:127.0.0.1`;
  execFileSync("openssl", request.split(/\s+/), { cwd: folder, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(`${folder}/${name}.pem`));
  return { key, cert, file: `${folder}/cert.pem` };
}
