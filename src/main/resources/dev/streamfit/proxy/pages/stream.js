// Plays HLS in a video element with hls.js, for the play page and the dashboard.

// Chosen: a slow machine may take this long over one segment, and giving up would discard its work.
const PATIENCE_MS = 120_000;
const MEDIA_RECOVERIES = 2;
const KEPT_BEHIND_SECONDS = 60;

const patient = (retries) => ({
  default: {
    maxTimeToFirstByteMs: PATIENCE_MS,
    maxLoadTimeMs: 2 * PATIENCE_MS,
    timeoutRetry: { maxNumRetry: 1, retryDelayMs: 0, maxRetryDelayMs: 0 },
    errorRetry: { maxNumRetry: retries, retryDelayMs: 1000, maxRetryDelayMs: 4000 },
  },
});

/** False without Media Source Extensions, as on an iPhone. */
export const hasHlsJs = () => Boolean(window.Hls?.isSupported());

/** The proxy's line on why a URL fails; empty if it does not. */
export async function reasonFor(url) {
  try {
    const answer = await fetch(url);
    const isLine = answer.headers.get('Content-Type')?.startsWith('text/plain');
    return answer.ok ? '' : (isLine && (await answer.text()).trim()) || `The proxy answered ${answer.status}.`;
  } catch {
    return 'The proxy does not answer.';
  }
}

/** Loads a playlist. `chooseLevel` names the first rendition; `onFailure` gets a line of text. */
export function openHls(video, url, { startSeconds = -1, chooseLevel, onFailure, settings }) {
  const hls = new Hls({
    // A worker would need a looser content security policy, and fragmented MP4 gives it nothing to do.
    enableWorker: false,
    autoStartLoad: false,
    backBufferLength: KEPT_BEHIND_SECONDS,
    manifestLoadPolicy: patient(1),
    playlistLoadPolicy: patient(3),
    fragLoadPolicy: patient(4),
    ...settings,
  });
  let recoveries = 0;
  hls.on(Hls.Events.MANIFEST_PARSED, () => {
    hls.startLevel = chooseLevel(hls);
    hls.startLoad(startSeconds);
  });
  hls.on(Hls.Events.ERROR, async (_, error) => {
    if (!error.fatal) return;
    if (error.details === Hls.ErrorDetails.MANIFEST_INCOMPATIBLE_CODECS_ERROR) {
      onFailure('This browser cannot decode H.264 and AAC.');
    } else if (error.type !== Hls.ErrorTypes.MEDIA_ERROR) {
      onFailure(await reasonFor(error.frag?.url ?? error.url ?? url) || `The stream broke off (${error.details}).`);
    } else if (recoveries++ < MEDIA_RECOVERIES) {
      hls.recoverMediaError();
    } else {
      onFailure(`This browser cannot play it (${error.details}).`);
    }
  });
  hls.loadSource(url);
  hls.attachMedia(video);
  return hls;
}
