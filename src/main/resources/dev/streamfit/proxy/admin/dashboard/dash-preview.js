// Browsers play files and HLS themselves, but not DASH. This plays the best video
// representation of an MPD's first period from its start, without sound.

const AHEAD_SECONDS = 15;

const children = (parent, name) => [...parent.children].filter((child) => child.localName === name);

function seconds(duration) {
  const [, hours = 0, minutes = 0, rest = 0] = /T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?/.exec(duration ?? '') ?? [];
  return 3600 * hours + 60 * minutes + Number(rest);
}

/** Each segment's number and time. A live one without a timeline starts near the present. */
function* slots(root, period, timeline, setting) {
  let number = Number(setting('startNumber') ?? 1);
  let time = 0;
  for (const run of timeline ? children(timeline, 'S') : []) {
    time = Number(run.getAttribute('t') ?? time);
    for (let left = Number(run.getAttribute('r')); left >= 0; left--, time += Number(run.getAttribute('d'))) {
      yield { Number: number++, Time: time };
    }
  }
  if (timeline) return;
  const each = setting('duration') / (setting('timescale') ?? 1);
  const live = root.getAttribute('type') === 'dynamic';
  const span = live
    ? (Date.now() - Date.parse(root.getAttribute('availabilityStartTime'))) / 1000 - seconds(period.getAttribute('start')) - each
    : seconds(period.getAttribute('duration') ?? root.getAttribute('mediaPresentationDuration'));
  for (let at = live ? Math.max(0, Math.floor((span - AHEAD_SECONDS) / each)) : 0; at * each < span; at++) yield { Number: number + at };
}

export async function previewDash(video, url, signal) {
  const root = new DOMParser().parseFromString(await (await fetch(url, { signal })).text(), 'text/xml').documentElement;
  const [period] = children(root, 'Period');
  const attribute = (each, name) => each.getAttribute(name) ?? each.parentNode.getAttribute(name);
  const [best] = [...period.querySelectorAll('Representation')]
    .filter((each) => attribute(each, 'mimeType')?.startsWith('video'))
    .sort((one, other) => other.getAttribute('bandwidth') - one.getAttribute('bandwidth'));
  const levels = [best, best.parentNode, period, root];
  const base = levels.reduceRight((outer, level) => new URL(children(level, 'BaseURL')[0]?.textContent ?? '', outer), url);
  const templates = levels.flatMap((level) => children(level, 'SegmentTemplate'));
  if (!templates.length) {
    video.src = base;
    return;
  }
  const setting = (name) => templates.find((each) => each.hasAttribute(name))?.getAttribute(name);
  const source = new MediaSource();
  video.src = URL.createObjectURL(source);
  await new Promise((opened) => { source.onsourceopen = opened; });
  const buffer = source.addSourceBuffer(`${attribute(best, 'mimeType')}; codecs="${attribute(best, 'codecs')}"`);
  const append = async (template, slot) => {
    const values = { ...slot, RepresentationID: best.getAttribute('id'), Bandwidth: best.getAttribute('bandwidth') };
    const name = template.replace(/\$(\w+)(?:%0?(\d*)d)?\$/g, (_, key, width) => String(values[key]).padStart(width ?? 0, '0'));
    const answer = await fetch(new URL(name, base), { signal });
    if (!answer.ok) throw new Error(await answer.text());
    buffer.appendBuffer(await answer.arrayBuffer());
    await new Promise((done) => { buffer.onupdateend = done; });
  };
  await append(setting('initialization'));
  const [timeline] = templates.flatMap((each) => children(each, 'SegmentTimeline'));
  for (const slot of slots(root, period, timeline, setting)) {
    await append(setting('media'), slot);
    if (buffer.buffered.length && video.currentTime < buffer.buffered.start(0)) video.currentTime = buffer.buffered.start(0);
    while (!signal.aborted && buffer.buffered.length && buffer.buffered.end(buffer.buffered.length - 1) > video.currentTime + AHEAD_SECONDS) {
      await new Promise((later) => { setTimeout(later, 500); });
    }
  }
  source.endOfStream();
}
