// A pipes program with no library: counts words, and with `by.length` set, partitions them by their length.
import { createHmac } from "node:crypto";
import { readFileSync } from "node:fs";
import { connect } from "node:net";

const socket = connect(Number(process.env["mapreduce.pipes.command.port"]), "127.0.0.1");
const chunks = socket[Symbol.asyncIterator]();
let waiting = Buffer.alloc(0);

async function take(count) {
  while (waiting.length < count) waiting = Buffer.concat([waiting, (await chunks.next()).value]);
  const taken = waiting.subarray(0, count);
  waiting = waiting.subarray(count);
  return taken;
}

async function integer() {
  const lead = (await take(1)).readInt8();
  return lead >= 0 ? lead : (await take(-112 - lead)).readUIntBE(0, -112 - lead);
}

const bytes = async () => take(await integer());
const text = async () => String(await bytes());

function encode(field) {
  if (typeof field === "string") return [...encode(Buffer.byteLength(field)), Buffer.from(field)];
  return [field < 128 ? Buffer.of(field) : Buffer.of(-115, field >> 16, field >> 8, field)];
}
const send = (...fields) => socket.write(Buffer.concat(fields.flatMap(encode)));

const conf = {};
let reducers;
let group;
const endGroup = () => group && send(50, group.word, String(group.count));

const COMMANDS = {
  0: integer,
  async 1() {
    for (let left = await integer(); left > 0; left -= 2) conf[await text()] = await text();
  },
  2: () => bytes().then(bytes),
  async 3() {
    [, reducers] = [await bytes(), await integer(), await integer()];
    send(55, 0, "words", "offsets");
  },
  async 4() {
    send(56, 0, Number((await bytes()).readBigInt64BE()));
    for (const word of (await text()).split(" ")) {
      if (word === "poison") throw new Error("cannot go on");
      send(...(conf["by.length"] ? [51, word.length % reducers] : [50]), word, "1");
    }
  },
  5: () => integer().then(integer),
  async 6() {
    endGroup();
    group = { word: await text(), count: 0 };
  },
  async 7() {
    group.count += Number(await text());
  },
  async 10() {
    const password = readFileSync(process.env["hadoop.pipes.shared.secret.location"]);
    const [digest] = [await text(), await text()];
    send(57, createHmac("sha1", password).update(digest).digest("base64"));
  },
};

for (let code = await integer(); code !== 8; code = await integer()) await COMMANDS[code]();
endGroup();
send(54);
socket.end();
