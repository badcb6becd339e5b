// A reverse proxy on loopback, whose address outlasts a restart of the server behind it.

import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { pipeline } from 'node:stream';

/** Serves the site under `prefix` until the test ends, and gives that address. */
export async function proxy(t, site, prefix = '/') {
  const server = createServer(({ url, method, headers }, response) => {
    if (!url.startsWith(prefix)) return response.writeHead(404).end();
    if (!site.url) return response.destroy();
    const onward = request(site.url + url.slice(prefix.length), { method, headers, agent: false }, (answer) =>
      pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => {}),
    );
    onward.on('error', () => response.destroy());
    response.req.pipe(onward);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}${prefix}`;
}
