// What a JVM's embedded metastore asks of the root. The other side is java/hive/src/windrow/hive/Replica.java.
import { json } from "node:stream/consumers";
import * as v from "valibot";
import { type Calls, call } from "./rpc.ts";
import { joinPath } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import { withLease } from "../metastore/lease.ts";
import { latestIn, type Metastore, Rows, saveVersion } from "../metastore/versions.ts";

const Changes = v.record(v.string(), Rows);

/** `resolve` gives the store path of a Hadoop path. `since` is the version that the JVM has. */
export function metastoreCalls(store: Store, resolve: (path: string) => string): Calls {
  const parameters = { folder: v.pipe(v.string(), v.transform(resolve)), since: v.number() };
  const known = new Map<string, Metastore>();
  const remember = (folder: string, metastore: Metastore) => {
    known.set(folder, metastore);
    return metastore;
  };
  const latest = async (folder: string) => remember(folder, await latestIn(store, folder, known.get(folder)));

  return {
    readMetastore: call(parameters, async ({ folder, since }) => newsOf(await latest(folder), since)),

    // The JVM gets the news, and sends back the tables that it has changed. If it dies first, nothing is saved.
    changeMetastore: call(parameters, ({ folder, since }, body) =>
      withLease(store, joinPath(folder, "lease"), async () => {
        const base = await latest(folder);
        await body.send(Buffer.from(JSON.stringify(newsOf(base, since))));
        const changes = v.parse(Changes, await json(body.receive()));
        if (Object.keys(changes).length === 0) return base.version;
        return remember(folder, await saveVersion(store, folder, base, changes)).version;
      }),
    ),
  };
}

const newsOf = ({ version, tables }: Metastore, since: number): Metastore => ({
  version,
  tables: Object.fromEntries(Object.entries(tables).filter(([, { changed }]) => changed > since)),
});
