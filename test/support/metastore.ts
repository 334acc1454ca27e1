// A metastore server on loopback: the calls that hcat:// needs, with the field numbers of Hive's hive_metastore.thrift.
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

const int32 = (value) => Buffer.from(new Int32Array([value]).buffer).reverse();
const sized = (text) => Buffer.concat([int32(Buffer.byteLength(text)), Buffer.from(text)]);

// Each gives Thrift's number for the type, and the bytes.
const bool = (value) => [2, Buffer.of(Number(value))];
const i32 = (value) => [8, int32(value)];
const string = (text) => [11, sized(text)];
const map = (key, value) => [13, Buffer.concat([Buffer.of(11, 11), int32(1), sized(key), sized(value)])];
const list = (type, items) => [15, Buffer.concat([Buffer.of(type), int32(items.length), ...items.map(([, b]) => b)])];
function struct(fields) {
  const parts = Object.entries(fields).flatMap(([id, [type, bytes]]) => [Buffer.of(type, 0, Number(id)), bytes]);
  return [12, Buffer.concat([...parts, Buffer.of(0)])];
}

function parseCall(bytes) {
  let at = 4;
  const take = (count) => {
    at += count;
    return bytes.subarray(at - count, at);
  };
  const read = {
    2: () => take(1)[0] === 1,
    8: () => take(4).readInt32BE(),
    11: () => String(take(read[8]())),
    12() {
      const fields = {};
      for (let [type] = take(1); type; [type] = take(1)) fields[take(2).readInt16BE()] = read[type]();
      return fields;
    },
    15() {
      const [type] = take(1);
      return Array.from({ length: read[8]() }, read[type]);
    },
  };
  return { method: read[11](), sequence: read[8](), args: read[12]() };
}

/**
 * `tables` has `{ keys, partitions }` by DATABASE.TABLE, where `keys` has each column's type. The server works on it in
 * place, and knows no method that `without` lists. A table with a `denial` cannot be dropped from.
 */
export async function startMetastore(tables, { without = [] } = {}) {
  const calls = [];
  const thrown = (message) => struct({ 1: string(message) });
  function described(name, wrap) {
    if (!tables[name]) return { 2: thrown(`${name} table not found`) };
    const keys = Object.entries(tables[name].keys).map(([key, type]) => struct({ 1: string(key), 2: string(type) }));
    return { 0: wrap(struct({ 4: i32(7), 8: list(12, keys), 9: map("EXTERNAL", "FALSE"), 14: bool(false) })) };
  }
  const methods = {
    set_ugi: ({ 1: user }) => ({ 0: list(11, [string(user)]) }),
    get_table: ({ 1: db, 2: name }) => described(`${db}.${name}`, (table) => table),
    get_table_req: ({ 1: { 1: db, 2: name } }) => described(`${db}.${name}`, (table) => struct({ 1: table })),
    get_partition_names: ({ 1: db, 2: name }) => ({ 0: list(11, tables[`${db}.${name}`].partitions.map(string)) }),
    drop_table({ 1: db, 2: name }) {
      delete tables[`${db}.${name}`];
      return {};
    },
    drop_partition_by_name({ 1: db, 2: name, 3: partition }) {
      const table = tables[`${db}.${name}`];
      if (table.denial) return { 2: thrown(table.denial) };
      table.partitions = table.partitions.filter((each) => each !== partition);
      return { 0: bool(true) };
    },
  };
  const server = createServer((socket) => {
    socket.setNoDelay().on("error", () => {});
    socket.on("data", (bytes) => {
      const { method, sequence, args } = parseCall(bytes);
      calls.push({ method, args });
      const isKnown = method in methods && !without.includes(method);
      const [, body] = isKnown ? struct(methods[method](args)) : thrown(`Invalid method name: '${method}'`);
      socket.write(Buffer.concat([Buffer.of(0x80, 1, 0, isKnown ? 2 : 3), sized(method), int32(sequence), body]));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => void server.close();
  onTestFinished(stop);
  const uri = `thrift://127.0.0.1:${server.address().port}`;
  return { uri, calls, stop, properties: { "hive.metastore.uris": uri } };
}
