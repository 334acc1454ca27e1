// The user's own metastore server. The numbers of fields are those of Hive's hive_metastore.thrift.
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import * as v from "valibot";
import { messageOf, UserError } from "../../errors.ts";
import type { Address } from "../../hadoop/hcat-uri.ts";
import type { Table } from "./table.ts";
import { CallRefused, type Struct, ThriftConnection, type Value } from "./thrift.ts";

const DEFAULT_PORT = 9083;
const CONNECT_MILLISECONDS = 5000;
const SILENCE_MILLISECONDS = 30_000;
/** Hive 3 hides such a table from a client that does not claim to know the kind. */
const INSERT_ONLY_TABLES = 2;

const TableStruct = v.object({ 8: v.optional(v.array(v.object({ 1: v.string(), 2: v.string() })), []) });
const Exception = v.object({ 1: v.optional(v.string(), "it gave no reason") });

export class RemoteMetastore {
  /** `uris` is the value of `hive.metastore.uris`. The first server that answers is used. */
  constructor(
    private readonly uris: string,
    private readonly user: string,
  ) {}

  table({ database, table }: Address): Promise<Table | undefined> {
    return this.#session(async (server) => {
      const found = await tableStruct(server, database, table);
      if (!found) return undefined;
      const keys = v.parse(TableStruct, found)[8].map((key) => ({ name: key[1], type: key[2] }));
      const names = keys.length > 0 ? resultOf(await server.call("get_partition_names", database, table)) : [];
      return { keys, partitions: v.parse(v.array(v.string()), names) };
    });
  }

  /** Drops these partitions, or with none the table. The server deletes the files, unless the table is external. */
  drop({ database, table }: Address, partitions: string[]): Promise<void> {
    return this.#session(async (server) => {
      if (partitions.length === 0) resultOf(await server.call("drop_table", database, table, true), 1);
      for (const name of partitions) {
        resultOf(await server.call("drop_partition_by_name", database, table, name, true), 1);
      }
    });
  }

  async #session<Result>(use: (server: ThriftConnection) => Promise<Result>): Promise<Result> {
    let socket: Socket | undefined;
    try {
      socket = await firstToAnswer(this.uris);
      const server = new ThriftConnection(socket);
      resultOf(await server.call("set_ugi", this.user, []));
      return await use(server);
    } catch (error) {
      throw new UserError(`the metastore ${this.uris} cannot be used: ${messageOf(error)}`, "E1501");
    } finally {
      socket?.destroy();
    }
  }
}

async function firstToAnswer(uris: string): Promise<Socket> {
  let fault: unknown;
  for (const uri of uris.split(",")) {
    const [, host, port = DEFAULT_PORT] = /^thrift:\/\/\[?(.+?)\]?(?::(\d+))?\/?$/.exec(uri.trim()) ?? [];
    if (!host) throw new Error("write thrift://HOST:PORT");
    const socket = connect({ host, port: Number(port), timeout: CONNECT_MILLISECONDS });
    socket.on("timeout", () => socket.destroy(new Error("it does not answer")));
    try {
      await once(socket, "connect");
      return socket.setTimeout(SILENCE_MILLISECONDS);
    } catch (error) {
      fault = error;
    }
  }
  throw fault;
}

/** A new Hive has only the first of these calls, and an old one only the second. */
async function tableStruct(server: ThriftConnection, database: string, table: string): Promise<Value | undefined> {
  try {
    const request = { 1: database, 2: table, 3: { 1: [INSERT_ONLY_TABLES] } };
    const result = resultOf(await server.call("get_table_req", request), 2);
    return typeof result === "object" ? result[1] : undefined;
  } catch (error) {
    if (!(error instanceof CallRefused && error.message.includes("Invalid method name"))) throw error;
    return resultOf(await server.call("get_table", database, table), 2);
  }
}

/** Throws the reply's exception, unless that is in the field `absent`, where the method has NoSuchObjectException. */
function resultOf({ 0: result, ...exceptions }: Struct, absent?: number): Value | undefined {
  const [, thrown] = Object.entries(exceptions).find(([field]) => Number(field) !== absent) ?? [];
  if (thrown) throw new Error(v.parse(Exception, thrown)[1]);
  return result;
}
