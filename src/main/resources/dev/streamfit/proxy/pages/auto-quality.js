// hls.js takes the wait for a transcode for a slow link, drops the request, and sinks to the lowest rendition.
// So it is shown only the link, and a ceiling keeps it to what the proxy makes in time.

const LINK_KEY = 'streamfit-link-bits-per-second';
// All chosen.
/** The share of the link that a rendition may take, as hls.js has it for a step up. */
const LINK_SHARE = 0.7;
/** The least download that measures the link. */
const MEASURABLE_BYTES = 50_000;
/** With this much in the buffer, a slow segment stalls nothing. */
const SAFE_BUFFER_SECONDS = 15;
/** A shorter wait is the cost of starting any transcode, which a lower rendition has too. */
const USUAL_WAIT_SECONDS = 3;

const isCopy = (level) => !new URL(level.uri).searchParams.has('kbps');
const bestAffordable = (levels, link) => Math.max(0, levels.filter((level) => level.bitrate <= LINK_SHARE * link).length - 1);

/** A browser may forbid storage, which only costs a better start. */
function storage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

/** From the last stream, else from the download of hls.js, else as the browser guesses; or 0. */
export function linkBitsPerSecond() {
  const script = performance.getEntriesByType('resource').find((entry) => entry.transferSize > MEASURABLE_BYTES);
  return Number(storage((kept) => kept.getItem(LINK_KEY)))
    || (script && 8000 * script.transferSize / Math.max(1, script.responseEnd - script.responseStart))
    || 1e6 * (navigator.connection?.downlink ?? 0);
}

/**
 * The proxy is already making the rendition that it lists first, and the file's own video needs no making.
 * So any other is a good start only if the link affords neither.
 */
export function firstLevel({ levels, firstLevel: listedFirst }, link) {
  if (!link) return listedFirst;
  const affordable = bestAffordable(levels, link);
  return isCopy(levels[affordable]) ? affordable : Math.min(affordable, listedFirst);
}

/** Settings with which a segment's download counts from its first byte. */
export function linkSettings(link) {
  class LinkLoader extends Hls.DefaultConfig.loader {
    load(...request) {
      super.load(...request);
      const { loading } = this.stats;
      loading.asked = loading.start;
      Object.defineProperty(loading, 'start', { get: () => loading.first || performance.now(), set() {} });
    }
  }
  return { fLoader: LinkLoader, ...link && { abrEwmaDefaultEstimate: link } };
}

/** Moves the ceiling a step at a time, by how long each segment was waited for. */
export function followProxy(hls) {
  // The next segment is chosen only once this one is in the buffer, so this event comes in time.
  hls.on(Hls.Events.FRAG_LOADED, (_, { frag }) => {
    if (frag.type !== 'main' || frag.sn === 'initSegment') return;
    const waitSeconds = (frag.stats.loading.first - frag.stats.loading.asked) / 1000;
    const bufferSeconds = (hls.mainForwardBufferInfo?.len ?? 0) + frag.duration;
    const affordable = bestAffordable(hls.levels, hls.bandwidthEstimate);
    let ceiling = hls.autoLevelCapping < 0 ? frag.level : hls.autoLevelCapping;
    if (isCopy(hls.levels[affordable])) ceiling = affordable;
    else if (bufferSeconds > SAFE_BUFFER_SECONDS) ceiling = Math.max(ceiling, frag.level + 1);
    else if (waitSeconds > Math.max(frag.duration, USUAL_WAIT_SECONDS)) ceiling = frag.level - 1;
    else if (waitSeconds < frag.duration / 2 && bufferSeconds > SAFE_BUFFER_SECONDS / 2) ceiling = Math.max(ceiling, frag.level + 1);
    hls.autoLevelCapping = Math.max(0, Math.min(ceiling, hls.levels.length - 1));
    storage((kept) => kept.setItem(LINK_KEY, hls.bandwidthEstimate));
  });
}
