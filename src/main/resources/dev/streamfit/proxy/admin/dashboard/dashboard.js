import { previewDash } from './dash-preview.js';
import { hasHlsJs, openHls } from './pages/stream.js';

const USUAL_RATES = [60, 80, 100, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1500, 2000, 3000, 5000];
const REFRESH_MS = 1000;
const KEPT_LOADS = 120;
const SHOWN_DECISIONS = 15;
const MOST_DRIFT_SECONDS = 0.3;

const element = (id) => document.getElementById(id);
const [original, result, slider] = ['original', 'result', 'rate'].map(element);
const loads = [[], [], []];
let rates;
let playing = new AbortController();

const kbps = () => rates[slider.value];
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const size = (bytes) => (bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`);
const clock = (timeMs) => new Date(timeMs).toLocaleTimeString();

/** The header's dictionary as a sentence. */
function describe(header) {
  const fields = Object.fromEntries(
    [...header.matchAll(/(\w+)=(?:"((?:\\.|[^"])*)"|([^,]*))/g)].map((found) => [found[1], found[2] ?? found[3]]));
  if (fields.mode === 'passthrough') return `passes through: ${fields.detail}`;
  if (fields.mode === 'ladder') return `held to ${kbps()} kbit/s, with ${fields.added} renditions added`;
  return `${fields.mode}, ${fields.width}×${fields.height} at ${fields.fps} fps, predicted quality ${fields.quality}`;
}

/** Plays a playlist's best rendition, so that the two players differ only by the rate. */
function playHls(video, url, signal, note) {
  const hls = openHls(video, url, {
    chooseLevel: (opened) => {
      opened.loadLevel = opened.levels.length - 1;
      return opened.levels.length - 1;
    },
    onFailure: (line) => { note.textContent = line; },
  });
  hls.on(Hls.Events.FRAG_LOADED, (_, { frag, networkDetails }) => {
    const header = networkDetails?.getResponseHeader('Streamfit-Adaptation');
    if (video !== result || frag.type !== 'main' || !header?.includes('quality=')) return;
    video.onresize = null;
    note.textContent = describe(header);
  });
  signal.addEventListener('abort', () => hls.destroy());
}

/** A file at a rate is played as its HLS, where every browser can seek at once. */
async function atRate(url, signal) {
  const query = `${url.search}${url.search ? '&' : '?'}kbps=${kbps()}`;
  const master = `${url.origin}${url.pathname}/master.m3u8${query}`;
  const isFile = hasHlsJs() && /\.(?!m3u8$|mpd$)\w+$/i.test(url.pathname) && (await fetch(master, { method: 'HEAD', signal })).ok;
  return isFile ? master : url.origin + url.pathname + query;
}

/** `address` is a URL, or the promise of one. */
async function load(video, address, signal) {
  const note = element(`${video.id}-note`);
  note.textContent = 'loading…';
  video.removeAttribute('src');
  video.load();
  try {
    const url = await address;
    const head = await fetch(url, { method: 'HEAD', signal });
    if (!head.ok) throw new Error(await (await fetch(url, { signal })).text() || `status ${head.status}`);
    const header = head.headers.get('Streamfit-Adaptation');
    video.onerror = () => { note.textContent = 'this browser cannot play it'; };
    video.onresize = () => {
      note.textContent = video === result && header ? describe(header) : `${video.videoWidth}×${video.videoHeight}`;
    };
    video.autoplay = true;
    const type = head.headers.get('Content-Type')?.toLowerCase() ?? '';
    if (type.includes('dash')) await previewDash(video, url, signal);
    else if (type.includes('mpegurl') && hasHlsJs()) playHls(video, url, signal, note);
    else video.src = url;
  } catch (failure) {
    if (!signal.aborted) note.textContent = failure.message;
  }
}

function play() {
  playing.abort();
  playing = new AbortController();
  // Of a whole URL only the path counts, so the page plays nothing but the proxy's origins.
  const typed = new URL(element('path').value.trim(), location.origin);
  const url = new URL(location.origin + typed.pathname + typed.search);
  url.searchParams.delete('kbps');
  load(original, url.href, playing.signal);
  load(result, atRate(url, playing.signal), playing.signal);
}

/** The original can always seek, so it follows the result. */
function follow() {
  if (original.readyState === 0 || !Number.isFinite(original.duration)) return;
  if (Math.abs(original.currentTime - result.currentTime) > MOST_DRIFT_SECONDS) original.currentTime = result.currentTime;
  if (result.paused) original.pause();
  else original.play().catch(() => {});
}

function chart(id, series, scales) {
  const axis = { stroke: '#888', grid: { stroke: '#8882' }, ticks: { show: false } };
  const box = element(id);
  const options = { width: box.clientWidth, height: 130, legend: { show: false }, cursor: { show: false } };
  const plot = new uPlot({ ...options, scales, axes: [{ ...axis, show: false }, axis], padding: [8, 8, 8, 0], series: [{}, ...series] },
    [[], ...series.map(() => [])], box);
  new ResizeObserver(() => plot.setSize({ width: box.clientWidth, height: options.height })).observe(box);
  return plot;
}

const errorChart = chart('error-chart', [{ stroke: '#2b7bd6', points: { show: true } }],
  { x: { time: false }, y: { range: (_, low, high) => [Math.min(-4, low), Math.max(4, high)] } });
const loadChart = chart('load-chart', [{ stroke: '#2b7bd6', fill: '#2b7bd633' }, { stroke: '#d9822b' }],
  { y: { range: (_, low, high) => [0, Math.max(4, high)] } });

function row(decision) {
  const line = document.createElement('tr');
  for (const text of [
    clock(decision.time_ms), decision.path, decision.kbps, decision.mode, decision.size,
    decision.fps, decision.quality, percent(decision.rate_error), `${decision.seconds} s${decision.hurried ? ', hurried' : ''}`,
  ]) line.insertCell().textContent = text;
  return line;
}

function pick(path) {
  element('path').value = path;
  element('controls').scrollIntoView({ block: 'nearest' });
  play();
}

/** Lists paths that can be picked. Rows are kept, so that a refresh swallows no click. */
function list(id, entries, details) {
  const box = element(id);
  while (box.children.length > entries.length) box.lastChild.remove();
  entries.forEach((entry, at) => {
    if (!box.children[at]) box.appendChild(document.createElement('li')).append(...['button', 'span', 'p'].map((tag) => document.createElement(tag)));
    const parts = box.children[at].children;
    [entry.name, details(entry), entry.message ?? ''].forEach((text, part) => {
      if (parts[part].textContent !== text) parts[part].textContent = text;
    });
    parts[0].onclick = () => pick(entry.stream);
  });
}

function show(state) {
  list('streams', state.streams, (each) => `${size(each.bytes)}, ${each.active ? 'now' : clock(each.time_ms)}`);
  list('downloads', state.downloads, (each) => `${size(each.bytes)} in ${Math.round(each.seconds)} s`);
  list('errors', state.errors, (each) => `${each.status}${each.count > 1 ? `, ${each.count} times` : ''}, ${clock(each.time_ms)}`);
  const asked = state.cache_hit + state.cache_miss + state.cache_collapsed;
  const errors = state.decisions.map((decision) => decision.rate_error);
  element('busy').textContent = `${state.busy} of ${state.workers}`;
  element('queued').textContent = state.queued;
  element('cache').textContent = `${size(state.cache_bytes)} of ${size(state.cache_cap_bytes)}`;
  element('hits').textContent = `${state.cache_hit} of ${asked}`;
  element('error').textContent = errors.length ? percent(errors.reduce((sum, each) => sum + Math.abs(each), 0) / errors.length) : '–';
  element('decisions').replaceChildren(...state.decisions.slice(-SHOWN_DECISIONS).reverse().map(row));
  errorChart.setData([errors.map((_, at) => at), errors.map((each) => 100 * each)]);
  [Date.now() / 1000, state.busy, state.busy + state.queued].forEach((value, at) => {
    loads[at] = [...loads[at], value].slice(-KEPT_LOADS);
  });
  loadChart.setData(loads);
}

function start(state) {
  rates = state.rates.length ? state.rates : USUAL_RATES;
  slider.max = rates.length - 1;
  slider.value = Math.max(0, rates.findIndex((rate) => rate >= 300));
  slider.oninput = () => { element('rate-text').textContent = `${kbps()} kbit/s`; };
  slider.onchange = () => { if (element('path').value) play(); };
  slider.oninput();
  element('controls').onsubmit = (event) => { event.preventDefault(); play(); };
  for (const event of ['timeupdate', 'pause', 'play']) result.addEventListener(event, follow);
  Object.assign(element('folders'), { href: state.folders, hidden: !state.folders });
  element('path').value ||= state.first_path;
  slider.onchange();
}

async function refresh() {
  try {
    const state = await (await fetch('/_streamfit/state')).json();
    if (!rates) start(state);
    show(state);
    element('connection').textContent = '';
  } catch {
    element('connection').textContent = 'The proxy does not answer.';
  }
  setTimeout(refresh, REFRESH_MS);
}

refresh();
