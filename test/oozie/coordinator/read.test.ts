import { expect, test } from "vitest";
import { dataIn, dataset, submit, waitingFor } from "../../support/coordinators.ts";

const logs = waitingFor(dataset("logs"), dataIn("logs"));

test.each([
  [{ start: "2020-02-30T00:00Z" }, /1:\d+: "2020-02-30T00:00Z" is not a time.*E1003/],
  [{ start: "${begin}" }, /the variable "begin" is not defined.*E1004/],
  [{ timezone: "Mars/Olympus" }, /is not a time zone/],
  [{ frequency: "0" }, /must be above 0/],
  [{ frequency: "${coord:days(0)}" }, /above 0, not 0/],
  [{ frequency: "${coord:months(999999999)}" }, /at most 1000 years/],
  [{ frequency: "0 0 * * * *" }, /has five fields/],
  [{ controls: { execution: "fifo" } }, /2:\d+: "fifo" is not an order of execution/],
  [{ controls: { concurrency: "many" } }, /not a whole number/],
  [{ body: waitingFor(dataset("logs"), dataIn("lgos")) }, /no dataset "lgos". Did you mean "logs"/],
  [{ body: waitingFor(dataset("logs"), dataIn("logs") + dataIn("logs")) }, /another <data-in> is called "logs"/],
  [{ body: logs, conf: { a: "${coord:dataIn('log')}" } }, /no <data-in> called "log". Did you mean "logs"/],
  [{ body: `${logs}<input-logic><data-in dataset="x"/></input-logic>` }, /no <data-in> called "x".*E1028/],
  [{ conf: { a: "${coord:current(0)}" } }, /coord:current cannot be used here. It belongs in an instance/],
  [{ conf: { a: "${coord:formatTime(coord:nominalTime(), 'yyyy-q')}" } }, /the letter q/],
  [{ body: logs, conf: { a: "${coord:tableIn('log')}" } }, /no <data-in> called "log"/],
  [
    { body: waitingFor(dataset("t", { template: "hcat://meta/db/t/${HOUR}" }), dataIn("t")) },
    /"00" where a key.*E0906/,
  ],
  [{ body: waitingFor(dataset("t", { template: "wasb://box/t/${HOUR}" }), dataIn("t")) }, /is at wasb:\/\//],
  [{ body: waitingFor(dataset("t", { template: "/../${HOUR}" }), dataIn("t")) }, /climbs out of the root/],
  [{ body: "<datasets><include>/none.xml</include></datasets>" }, /no file \/none.xml to include.*E1001/],
  [{ body: "<datasets><include>/loop.xml</include></datasets>" }, /loop\.xml:1:\d+: \/loop.xml is included twice/],
  [{ app: "/elsewhere" }, /3:\d+: there is no workflow at \/elsewhere.*E0504/],
  [{ app: "broken.xml" }, /broken\.xml:1:\d+: .*"nowhere"/],
])("%j is refused before anything is recorded", async (definition, message) => {
  const files = {
    "loop.xml": "<datasets><include>/loop.xml</include></datasets>",
    "broken.xml":
      '<workflow-app xmlns="uri:oozie:workflow:1.0" name="b"><start to="nowhere"/><end name="end"/></workflow-app>',
  };
  await expect(submit(definition, files)).rejects.toMatchObject({
    name: "Refusal",
    message: expect.stringMatching(message),
  });
});
