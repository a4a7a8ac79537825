import { firstLevel, followProxy, linkBitsPerSecond, linkSettings } from './auto-quality.js';
import { hasHlsJs, openHls, reasonFor } from './stream.js';

const PICTURE_SUBTITLES = /^#EXT-X-SESSION-DATA:DATA-ID="dev\.streamfit\.picture-subtitles\.(\d+)",VALUE="(\S+) ([^"]*)"/gm;

const element = (id) => document.getElementById(id);
const master = new URL(element('screen').dataset.master, location.href).href;
let video = document.querySelector('video');
let hls;
/** The picture subtitles on offer, each with the master playlist that has it burnt in. */
let burnable = [];
/** What the viewer has chosen, which outlasts a reload of the stream. */
const chosen = { burnt: null, text: undefined, sound: undefined, level: -1 };
// The page's own URL may choose picture subtitles, which the menu can then turn off.
const asked = element('screen').dataset;
if (asked.burnt) Object.assign(chosen, { burnt: { id: asked.burnt, url: new URL(asked.first, location.href).href }, text: null });

/** Fills a menu with `{ label, selected, choose }`, and leaves it alone if only the selection differs. */
function fill(id, items) {
  const menu = element(id);
  if (items.length !== menu.length) menu.replaceChildren(...items.map(() => new Option()));
  items.forEach(({ label }, at) => { if (menu[at].textContent !== label) menu[at].textContent = label; });
  menu.selectedIndex = Math.max(0, items.findIndex((item) => item.selected));
  menu.disabled = items.length < 2;
  menu.onchange = () => items[menu.selectedIndex].choose();
}

function soundTracks() {
  if (hls) {
    return hls.audioTracks.map((track, at) => (
      { label: track.name, selected: at === hls.audioTrack, choose: () => { hls.audioTrack = at; } }));
  }
  const tracks = [...video.audioTracks ?? []];
  return tracks.map((track, at) => ({
    label: track.label || track.language || `Track ${at + 1}`,
    selected: track.enabled,
    choose: () => tracks.forEach((each) => { each.enabled = each === track; }),
  }));
}

function showSound() {
  const tracks = soundTracks().map((track) => ({ ...track, choose: () => { chosen.sound = track.label; track.choose(); } }));
  const silent = hls && hls.levels.every((level) => !level.audioCodec);
  // The proxy calls a track that has neither a title nor a language "Sound".
  const named = tracks.length > 1 || tracks.some((track) => track.label !== 'Sound');
  fill('sound', named ? tracks : [{ label: silent ? 'None' : 'Default' }]);
}

const textTracks = () => [...video.textTracks].filter((track) => ['subtitles', 'captions'].includes(track.kind));

/** hls.js follows the element's text tracks, as it does for the browser's own menu. */
function showText(label) {
  for (const track of textTracks()) track.mode = track.label === label ? 'showing' : 'disabled';
}

function chooseSubtitles(burnt, text) {
  const reload = burnt?.id !== chosen.burnt?.id;
  Object.assign(chosen, { burnt, text });
  if (reload) load();
  else showText(text);
}

function showSubtitles() {
  const tracks = [
    ...textTracks().map((track) => (
      { label: track.label || track.language, selected: track.mode === 'showing', choose: () => chooseSubtitles(null, track.label) })),
    ...burnable.map((track) => (
      { label: `${track.name} (burnt in)`, selected: track.id === chosen.burnt?.id, choose: () => chooseSubtitles(track, null) })),
  ];
  fill('subtitles', [{ label: tracks.length ? 'Off' : 'None', choose: () => chooseSubtitles(null, null) }, ...tracks]);
}

const lines = (level) => `${Math.min(level.width, level.height)}p`;

function rate(level) {
  const bits = Number(level.attrs['AVERAGE-BANDWIDTH'] ?? level.bitrate);
  return bits < 999_500 ? `${Math.round(bits / 1e3)} kbit/s` : `${(bits / 1e6).toFixed(1)} Mbit/s`;
}

function showQuality() {
  const choose = (at) => () => {
    chosen.level = at;
    hls.nextLevel = at;
    showQuality();
  };
  const levels = (hls?.levels ?? []).map((level, at) => (
    { label: `${lines(level)}, ${rate(level)}`, selected: at === chosen.level, choose: choose(at) }));
  const playing = chosen.level < 0 && hls?.levels[hls.currentLevel];
  const auto = { label: playing ? `Auto (${lines(playing)})` : 'Auto', choose: choose(-1) };
  fill('quality', levels.length === 1 ? levels : [auto, ...levels.reverse()]);
}

function showMenus() {
  showSound();
  showSubtitles();
  showQuality();
}

function readBurnable(playlist, url) {
  burnable = [...playlist.matchAll(PICTURE_SUBTITLES)].map(([, id, link, name]) => ({ id, name, url: new URL(link, url).href }));
}

function fail(line) {
  hls?.stopLoad();
  video.pause();
  element('message').textContent = line;
  element('failure').hidden = false;
}

function restoreSound() {
  soundTracks().find((track) => track.label === chosen.sound && !track.selected)?.choose();
}

function loadWithHlsJs(url, startSeconds) {
  const link = linkBitsPerSecond();
  hls = openHls(video, url, {
    startSeconds,
    settings: linkSettings(link),
    chooseLevel: (opened) => {
      if (chosen.level >= opened.levels.length) chosen.level = -1;
      if (chosen.level >= 0) opened.loadLevel = chosen.level;
      return chosen.level >= 0 ? chosen.level : firstLevel(opened, link);
    },
    onFailure: fail,
  });
  followProxy(hls);
  const { Events } = Hls;
  hls.on(Events.MANIFEST_LOADED, (_, loaded) => readBurnable(loaded.networkDetails.responseText, url));
  hls.once(Events.LEVEL_LOADED, restoreSound);
  for (const event of [Events.LEVEL_LOADED, Events.LEVEL_SWITCHED, Events.AUDIO_TRACK_SWITCHING]) hls.on(event, showMenus);
}

function loadNatively(url, startSeconds) {
  video.onerror = async () => fail(await reasonFor(url) || 'This browser cannot play HLS.');
  video.addEventListener('loadedmetadata', () => {
    if (startSeconds > 0) video.currentTime = startSeconds;
    restoreSound();
  }, { once: true });
  for (const event of ['addtrack', 'change']) video.audioTracks?.addEventListener(event, showSound);
  video.src = url;
  fetch(url).then((answer) => answer.text()).then((playlist) => readBurnable(playlist, url)).then(showMenus, () => {});
}

let resumeSeconds = -1;

/** Starts the stream, or starts it again where it was. A new element sheds the old one's text tracks. */
function load() {
  const { volume, muted, playbackRate, readyState } = video;
  const paused = readyState > 0 && video.paused && element('failure').hidden;
  if (readyState > 0) resumeSeconds = video.currentTime;
  const old = video;
  hls?.destroy();
  old.onerror = null;
  old.removeAttribute('src');
  old.load();
  video = Object.assign(old.cloneNode(), { volume, muted, defaultPlaybackRate: playbackRate });
  old.replaceWith(video);
  element('failure').hidden = true;
  for (const event of ['addtrack', 'removetrack', 'change']) video.textTracks.addEventListener(event, showSubtitles);
  video.addEventListener('loadedmetadata', () => {
    if (chosen.text !== undefined) showText(chosen.text);
    showMenus();
    // Where a page may not start sound by itself, the viewer presses play.
    if (!paused) video.play().catch(() => {});
  }, { once: true });
  (hasHlsJs() ? loadWithHlsJs : loadNatively)(chosen.burnt?.url ?? master, resumeSeconds);
}

element('retry').onclick = load;
load();
// The space bar and the arrow keys then work at once.
video.focus({ preventScroll: true });
