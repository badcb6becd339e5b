// Books of any length with the same machines and the same load.

export const MACHINES = 20;
const ROUTE = 5;
const HOUR = 3_600_000;
const FIRST_DAY = Date.UTC(2027, 2, 1);

/** Each machine starts a step of 80 to 110 minutes every two hours, and an order visits five in turn. */
export function plant(steps) {
  const rows = Array.from({ length: steps }, (_, index) => {
    const [order, step] = [Math.floor(index / ROUTE), index % ROUTE];
    const turn = Math.floor(order / MACHINES) * ROUTE + step;
    const machine = ((order + step * 3) % MACHINES) + 1;
    const start = new Date(FIRST_DAY + turn * 2 * HOUR).toISOString().slice(0, 16);
    return `WO-${order},${step + 1},M${String(machine).padStart(2, '0')},${start},${80 + (index % 7) * 5}m\n`;
  });
  const book = `order,step,machine,start,duration\n${rows.join('')}`;
  return { book, timezone: 'UTC', now: '2027-03-08 08:00' };
}

/** Loads the page, and counts the API's answers until the chart is drawn: their bytes, unzipped, and steps. */
export async function firstLoad(board, url) {
  const fetched = { bytes: 0, steps: 0 };
  const reading = [];
  const count = async (response) => {
    const body = await response.body();
    fetched.bytes += body.length;
    fetched.steps += JSON.parse(body).schedule?.length ?? 0;
  };
  const listen = (request) => {
    if (/\/api\/v1\/(?!events)/.test(request.url())) reading.push(request.response().then(count));
  };
  await board.page.goto('about:blank');
  board.page.on('request', listen);
  await board.page.goto(url);
  const inView = await board.read(
    ({ chart: { rows, view } }) =>
      [...rows.bars.values()].filter((bar) => bar.to >= view.from && bar.from <= view.to).length,
  );
  board.page.off('request', listen);
  await Promise.all(reading);
  return { ...fetched, inView };
}
