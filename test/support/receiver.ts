import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** A web server for one test. `answer` gives each request's status, or nothing to leave it hanging. */
export async function startReceiver(answer = (_path) => 200) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    const status = answer(request.url);
    if (status) response.writeHead(status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, paths };
}
