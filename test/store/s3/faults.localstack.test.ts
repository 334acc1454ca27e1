// The real client against a faulty network and a faulty S3.
import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { UserError } from "../../../lib/errors.ts";
import { faults } from "../../support/proxy.ts";
import { bytes, fill } from "../conformance.ts";
import { useProxiedStore } from "./proxied.ts";

const it = useProxiedStore();
const { at, seed } = it;
const data = randomBytes(200_000);
const textAt = async (name) => (await it.store.get(at(name)))?.toString();
const stage = async (name, text) => fill(await it.store.writePending(at(name), at("area")), bytes(text));

/** Makes every kind of request that the store has, short of copying in parts, and checks what comes of each. */
async function useEverything(store) {
  await store.put(at("d/put"), data);
  await store.create(at("d/created"), bytes("created"));
  await store.publish(await fill(await store.writePending(at("d/staged"), at("area")), bytes("staged")));
  await fill(await store.writePending(at("d/dropped"), at("area")), bytes("dropped"));
  for (const staged of await store.listPending(at("d"), at("area"))) await store.discard(staged);
  await store.move(at("d"), at("e"));
  await store.remove(at("e/created"));

  expect((await store.list(at("e"))).map(({ path }) => path)).toEqual([at("e/put"), at("e/staged")]);
  expect(await store.get(at("e/staged"))).toEqual(bytes("staged"));
  expect((await buffer(store.read(at("e/put"), { start: 0, end: data.length }))).equals(data)).toBe(true);
  expect([await store.stat(at("d")), await store.listPending(at("d"), at("area"))]).toEqual([undefined, []]);
}

const OPERATIONS =
  `AbortMultipartUpload CompleteMultipartUpload CopyObject CreateMultipartUpload DeleteObject DeleteObjects
  GetObject HeadObject ListMultipartUploads ListObjectsV2 PutObject UploadPart`.split(/\s+/);

test.each([
  ["503 SlowDown", faults.error(503, "SlowDown")],
  ["500", faults.error(500, "InternalError")],
  ["a gateway's own error page", faults.answer({ status: 502, body: "<html><hr>Bad Gateway" })],
  ["a reset", faults.reset],
  ["a lost reply", faults.loseReply],
  ["a stalled socket", faults.stall],
])("every kind of request survives %s", async (_, fault) => {
  const met = new Set();
  const noted = (exchange) => met.add(exchange.request.operation) && fault(exchange);
  for (const operation of OPERATIONS) it.proxy.inject(operation, noted);
  await useEverything(it.storeWith(fault === faults.stall ? { stallMs: 300 } : {}));
  expect([...met].sort()).toEqual(OPERATIONS);
});

test("a completion or a copy that answers 200 with an error is made again", async () => {
  it.proxy.inject("CompleteMultipartUpload", faults.error(200, "InternalError"));
  it.proxy.inject("CopyObject", faults.error(200, "InternalError"));
  await useEverything(it.store);
});

test("a fault that does not pass ends in an error that lets the task be tried again", async () => {
  it.proxy.inject("PutObject", faults.error(503, "SlowDown"), Infinity);
  const error = await it.store.put(at("f"), data).catch((error) => error);
  expect(error.message).toBe(`${at("f")}: S3 failed 12 times running (SlowDown: injected).`);
  expect(error).not.toBeInstanceOf(UserError);
});

describe("a read", () => {
  const rangesAsked = () => it.headers("range").map((range) => range.slice("bytes=".length));

  test.each([
    ["breaks off", faults.resetInBody, {}],
    ["stalls", faults.stallInBody, { stallMs: 1000 }],
    ["is slow, by a hedge", faults.stallInBody, { hedgeMs: 250 }],
  ])("goes on from its offset when the body %s", async (_, fault, timing) => {
    const range = await seed("f", data);
    it.proxy.inject("GetObject", fault);
    expect(
      (await buffer(it.storeWith(timing).read(at("f"), { ...range, start: 1000 }))).equals(data.subarray(1000)),
    ).toBe(true);
    expect([rangesAsked()[0], rangesAsked().at(-1)]).toEqual(["1000-199999", "100500-199999"]);
    expect(new Set(it.headers("if-match"))).toEqual(new Set([range.version]));
  });

  test("outlasts any number of breaks, so long as each brings some bytes", async () => {
    const range = await seed("f", data);
    it.proxy.inject("GetObject", faults.resetInBody, 15);
    expect((await buffer(it.store.read(at("f"), range))).equals(data)).toBe(true);
  });

  test("of a whole small file starts again when the body breaks off", async () => {
    await seed("f", "whole");
    it.proxy.inject("GetObject", faults.resetInBody);
    expect(await textAt("f")).toBe("whole");
  });

  test("never joins two versions of a file, even if it was given none", async () => {
    await seed("f", data);
    it.proxy.inject("GetObject", faults.resetInBody);
    it.proxy.inject("GetObject", (exchange) => seed("f", randomBytes(data.length)).then(() => faults.pass(exchange)));
    await expect(buffer(it.store.read(at("f"), { start: 0, end: data.length }))).rejects.toThrow(
      `${at("f")} was changed`,
    );
  });

  test("does not take other bytes than it asked for", async () => {
    const range = await seed("f", "abcdef");
    it.proxy.inject(
      "GetObject",
      faults.answer({ headers: { etag: range.version, "content-length": 6 }, body: "abcdef" }),
    );
    expect(await buffer(it.store.read(at("f"), { ...range, start: 3 }))).toEqual(bytes("def"));
  });

  test("is not taken for stalled while its consumer sleeps or computes", async () => {
    const large = randomBytes(5 << 20);
    const range = await seed("f", large);
    const chunks = [];
    for await (const chunk of it.storeWith({ stallMs: 1500 }).read(at("f"), range)) {
      if (chunks.length === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1600);
      if (chunks.length === 1) await sleep(1600);
      chunks.push(chunk);
    }
    expect(Buffer.concat(chunks).equals(large)).toBe(true);
    expect(rangesAsked()).toHaveLength(new Set(rangesAsked().map((range) => range.split("-")[1])).size);
  });
});

describe("a conditional write", () => {
  test("is repeated after 409", async () => {
    it.proxy.inject("PutObject", faults.error(409, "ConditionalRequestConflict"));
    expect([await it.store.create(at("f"), bytes("one")), await textAt("f")]).toEqual(["created", "one"]);
  });

  test("that meets 409 and then 412 has lost", async () => {
    await seed("f", "rival");
    it.proxy.inject("PutObject", faults.error(409, "ConditionalRequestConflict"));
    expect([await it.store.create(at("f"), bytes("one")), await textAt("f")]).toEqual(["exists", "rival"]);
  });

  test("that gets 412 from its own lost write leaves that write standing", async () => {
    it.proxy.inject("PutObject", faults.loseReply);
    expect([await it.store.create(at("f"), bytes("one")), await textAt("f")]).toEqual(["exists", "one"]);
  });
});

describe("a second completion", () => {
  test("that answers 200 is accepted", async () => {
    const staged = await stage("f", "one");
    await it.store.publish(staged);
    it.proxy.inject(
      "CompleteMultipartUpload",
      faults.answer({ body: "<CompleteMultipartUploadResult></CompleteMultipartUploadResult>" }),
    );
    await it.store.publish(staged);
    expect(await textAt("f")).toBe("one");
  });

  test("that answers 404 is accepted only from the upload that made the object, though the bytes are the same", async () => {
    const [winner, loser] = [await stage("f", "same"), await stage("f", "same")];
    await it.store.discard(loser);
    await it.store.publish(winner);
    await it.store.publish(winner);
    await expect(it.store.publish(loser)).rejects.toThrow("discarded");
  });
});

test("a part that cannot be sent fails the file, and the abort leaves no upload open", async () => {
  it.proxy.inject("UploadPart", faults.error(403, "AccessDenied"));
  const sink = await it.store.write(at("out/f"));
  await expect(fill(sink, Buffer.alloc(9 << 20))).rejects.toThrow("access denied");
  await sink.abort();
  expect([await it.store.stat(at("out")), await it.store.listPending(at("out"), at("area"))]).toEqual([undefined, []]);
});

test("an abort does not wait for a part that has stalled", async () => {
  it.proxy.inject("UploadPart", faults.stall);
  const sink = await it.store.write(at("out/f"));
  await sink.write(Buffer.alloc(9 << 20));
  await vi.waitUntil(() => it.operations().includes("UploadPart"), 60_000);
  await sink.abort();
  expect(await it.store.listPending(at("out"), at("area"))).toEqual([]);
});

test("a folder is seen under a policy that opens only what is inside it", async () => {
  await seed("d/f", "x");
  it.proxy.inject("HeadObject", faults.answer({ status: 403 }), Infinity);
  expect((await it.store.stat(at("d"))).kind).toBe("folder");
});

test("a key that fails inside a successful batch is deleted alone, or its refusal is reported", async () => {
  await Promise.all(["d/a", "d/b"].map((name) => seed(name, "x")));
  const errors = ["d/a", "d/b"].map((name) => `<Error><Key>${it.keyOf(name)}</Key><Code>InternalError</Code></Error>`);
  it.proxy.inject("DeleteObjects", faults.answer({ body: `<DeleteResult>${errors.join("")}</DeleteResult>` }));
  it.proxy.inject(({ key }) => key === it.keyOf("d/b"), faults.error(403, "AccessDenied"));
  await expect(it.store.remove(at("d"))).rejects.toThrow(`${at("d/b")}: access denied`);
  expect((await it.store.list(at("d"))).map(({ path }) => path)).toEqual([at("d/b")]);
});

describe("what the user must mend is said at once", () => {
  const expectRefusal = async (operation, message) => {
    const error = await operation.catch((error) => error);
    expect(error).toBeInstanceOf(UserError);
    expect(error.message).toMatch(message);
  };

  test.each([
    [403, "AccessDenied", /f: access denied .*s3:ListBucket/],
    [403, "InvalidObjectState", /f: the object is archived in Glacier/],
    [403, "InvalidAccessKeyId", /f: S3 does not accept these AWS credentials/],
    [400, "ExpiredToken", /f: S3 does not accept these AWS credentials/],
    [301, "PermanentRedirect", /f: the bucket .* is in another region. Set AWS_REGION/],
  ])("%i %s", async (status, code, message) => {
    it.proxy.inject("GetObject", faults.error(status, code));
    await expectRefusal(buffer(it.store.read(at("f"), { start: 0, end: 1 })), message);
    expect(it.operations()).toEqual(["GetObject"]);
  });

  test("a file that may not be seen is not taken for missing", async () => {
    it.proxy.inject("HeadObject", faults.answer({ status: 403 }));
    await expectRefusal(it.store.stat(at("f")), /access denied/);
  });

  test("the reason for a refused HEAD, which has none, is found out", async () => {
    it.proxy.inject(() => true, faults.error(400, "ExpiredToken"), Infinity);
    await expectRefusal(it.store.stat(at("f")), /does not accept these AWS credentials/);
  });

  test("no such bucket, or no such name for one", async () => {
    for (const call of ["stat", "get", "list", "remove"]) {
      await expectRefusal(it.store[call]("s3://absent/f"), 's3://absent/f: there is no bucket named "absent".');
    }
    await expectRefusal(it.store.stat("s3://a b/f"), "cannot be the name of a bucket");
    await expectRefusal(it.store.put(it.bucket.root, data), "is a bucket, not a file");
  });

  test("a key that is too long", () => expectRefusal(it.store.put(at("é".repeat(512)), data), "KeyTooLong"));

  test("no credentials", async () => {
    vi.stubEnv("AWS_ACCESS_KEY_ID", undefined);
    await expectRefusal(it.storeWith().stat(at("f")), /no AWS credentials were found.*AWS_PROFILE/);
  });
});

test("an endpoint where nothing listens is named", async () => {
  await it.proxy.stop();
  const address = new URL(it.proxy.endpoint).host;
  await expect(it.store.stat(at("f"))).rejects.toThrow(`S3 cannot be reached (connect ECONNREFUSED ${address})`);
});

test("a bucket in another region is followed there, with or without a region set", async () => {
  vi.stubEnv("AWS_REGION", undefined);
  const store = it.storeWith();
  it.proxy.inject("PutObject", faults.error(301, "PermanentRedirect", { "x-amz-bucket-region": "eu-west-1" }));
  await store.put(at("f"), bytes("far"));
  expect(await store.get(at("f"))).toEqual(bytes("far"));
  expect(it.headers("authorization").map((text) => text.split("/")[2])).toEqual([
    "us-east-1",
    "eu-west-1",
    "eu-west-1",
  ]);
});

test("a request that is refused because this machine's clock is wrong is signed again", async () => {
  it.proxy.inject(
    "HeadObject",
    faults.answer({ status: 403, headers: { date: new Date(Date.now() + 3_600_000).toUTCString() } }),
  );
  expect(await it.store.stat(at("f"))).toBeUndefined();
});
