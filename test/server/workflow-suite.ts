// Operating workflows through the API, on any engine.
import { expect, test } from "vitest";
import { uploadFile } from "../../lib/workflows/application/upload.ts";
import { steps } from "../support/server.ts";

const statuses = ({ actions }) => Object.fromEntries(actions.map(({ name, status }) => [name, status]));

export function workflowSuite(getServer) {
  /** Puts an application where the server can read it, and gives its job properties. */
  async function install({ folder }, file = "workflow.xml") {
    const path = `${await uploadFile(getServer().service.engine, folder)}/${file}`;
    return { "user.name": "ann", "oozie.wf.application.path": path };
  }

  test("a suspended run finishes the action under way, and goes no further until it is resumed", async () => {
    const [server, app] = [getServer(), steps("only")];
    app.set("only.hold");
    const id = await server.submit(await install(app), "submit");
    await server.reaches(id, "PREP");
    await server.put(`job/${id}?action=start`);
    await app.begins("only");

    await server.put(`job/${id}?action=suspend`);
    app.clear("only.hold");
    await server.reaches(`${id}@only`, "OK");
    await expect.poll(() => holdsOf(server, id), { timeout: 60_000 }).toHaveLength(1);
    expect((await server.get(`jobs?filter=id=${id}`)).workflows).toMatchObject([{ status: "SUSPENDED" }]);

    await server.put(`job/${id}?action=resume`);
    await server.reaches(id, "SUCCEEDED");
    expect(app.begun()).toEqual(["only"]);
  });

  test("a run that is killed and rerun at once repeats only what had not succeeded", async () => {
    const [server, app] = [getServer(), steps("a", "b")];
    app.set("b.hold");
    const id = await server.submit(await install(app));
    await app.begins("a", "b");
    await expect(server.put(`job/${id}?action=rerun`, { "oozie.wf.rerun.failnodes": true })).rejects.toThrow("E0805");

    await server.put(`job/${id}?action=kill`);
    expect(statuses(await server.get(`job/${id}`))).toEqual({ ":start:": "OK", a: "OK", b: "KILLED" });
    await server.put(`job/${id}?action=rerun`, { "oozie.wf.rerun.failnodes": true });
    await app.begins("a", "b", "b");
    app.clear("b.hold");

    await server.reaches(id, "SUCCEEDED");
    const run = await server.get(`job/${id}`);
    expect(run).toMatchObject({ run: 1, message: null });
    expect(statuses(run)).toEqual({ ":start:": "OK", a: "OK", b: "OK", end: "OK" });
  });

  test("a rerun of what failed goes down into a sub-workflow", async () => {
    const [server, app] = [getServer(), steps("a", "b")];
    app.set("b.fail");
    const id = await server.submit(await install(app, "outer.xml"));
    await server.reaches(id, "KILLED");
    const { externalId } = await server.get(`job/${id}@inner`);

    app.clear("b.fail");
    await server.put(`job/${id}?action=rerun`, { "oozie.wf.rerun.failnodes": true });
    await server.reaches(id, "SUCCEEDED");
    expect(await server.get(`job/${externalId}`)).toMatchObject({ status: "SUCCEEDED", run: 1, parentId: id });
    expect(app.begun()).toEqual(["a", "b", "b"]);
  });
}

const holdsOf = ({ service: { engine } }, id) => engine.store.list(`${engine.home}/runs/${id}/holds`);
