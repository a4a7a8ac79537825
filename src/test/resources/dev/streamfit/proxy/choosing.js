// Lets hls.js, dash.js and Shaka choose their renditions themselves. It follows players.js.
// With a `linkKbps`, each download counts as that fast, so that a slow machine changes no choice.

const WHOLE_STREAM_SECONDS = 600;
/** Where sound and picture end apart, dash.js may come to rest half a second early. */
const END_SECONDS = 0.6;
const LATENCY_MS = 20;
const MOST_DOWNLINK_KBPS = 10000;

const choosers = {
  async 'hls.js'(url, linkKbps) {
    const hls = new Hls(linkKbps ? { ...patientHls(), maxBufferLength: WHOLE_STREAM_SECONDS } : {});
    if (linkKbps) {
      const estimator = Object.getPrototypeOf(hls.abrController.bwEstimator);
      const { sample, sampleTTFB } = estimator;
      estimator.sample = function told(_, bytes) { sample.call(this, 8 * bytes / linkKbps, bytes); };
      estimator.sampleTTFB = function told() { sampleTTFB.call(this, LATENCY_MS); };
      hls.abrController._abandonRulesCheck = () => {};
    }
    hls.on(Hls.Events.ERROR, (_, error) => { if (error.fatal) faults.push(`${error.details} ${error.error}`); });
    hls.loadSource(url);
    hls.attachMedia(video);
    return () => hls.levels[hls.currentLevel].bitrate;
  },
  async 'dash.js'(url, linkKbps) {
    const dash = dashjs.MediaPlayer().create();
    if (linkKbps) {
      let measured = false;
      dash.on('fragmentLoadingCompleted', ({ request }) => { measured ||= request.mediaType === 'video' && request.type === 'MediaSegment'; });
      dash.extend('ThroughputController', function told() {
        // As it comes, it knows nothing of the link before its first segment.
        const kbps = () => (measured ? linkKbps : NaN);
        return { getAverageThroughput: kbps, getSafeAverageThroughput: () => 0.9 * kbps(), getAverageLatency: () => LATENCY_MS };
      }, true);
      dash.updateSettings({ streaming: { manifestRequestTimeout: HANG_MS, fragmentRequestTimeout: HANG_MS } });
      dash.updateSettings({ streaming: { buffer: { bufferTimeAtTopQuality: WHOLE_STREAM_SECONDS }, abr: { rules: { abandonRequestsRule: { active: false } } } } });
    }
    dash.on('error', (event) => faults.push(JSON.stringify(event.error)));
    dash.initialize(video, url, false);
    return () => dash.getCurrentRepresentationForType('video').bandwidth;
  },
  async shaka(url, linkKbps) {
    const engine = await attachedShaka(Boolean(linkKbps));
    if (linkKbps) {
      const abrFactory = () => {
        const manager = new shaka.abr.SimpleAbrManager();
        const { segmentDownloaded } = manager;
        manager.segmentDownloaded = (_, bytes, ...rest) => segmentDownloaded.call(manager, Math.max(LATENCY_MS + 1, 8 * bytes / linkKbps), bytes, ...rest);
        return manager;
      };
      // It starts from the browser's own idea of the link, which is capped.
      const defaultBandwidthEstimate = 1000 * Math.min(linkKbps, MOST_DOWNLINK_KBPS);
      engine.configure({ abrFactory, abr: { useNetworkInformation: false, defaultBandwidthEstimate, switchInterval: 0 }, streaming: { bufferingGoal: WHOLE_STREAM_SECONDS } });
    }
    await loadInShaka(engine, url);
    return () => engine.getVariantTracks().find((track) => track.active).bandwidth;
  },
};

const bufferedSeconds = () => (video.buffered.length ? video.buffered.end(video.buffered.length - 1) - video.buffered.start(0) : 0);

/** The declared bandwidth that the player ends on, and how many of our segments it takes after its first four seconds. */
async function endOn(name, url, linkKbps) {
  // dash.js would start from what it measured on an earlier page.
  localStorage.clear();
  const rate = await choosers[name](url, linkKbps);
  if (!linkKbps) video.play().catch(() => {});
  await until('start', () => bufferedSeconds() >= Math.min(4, video.duration - 0.5));
  const startedMs = performance.now();
  if (linkKbps) {
    // It loads ahead while it is paused, so that no slow answer drains its buffer.
    await until('buffer', () => bufferedSeconds() >= Math.min(16, video.duration - 0.5));
    await playUntil('the rest', () => bufferedSeconds() >= video.duration - 0.5);
    video.currentTime = Math.max(video.currentTime, video.duration - 2 * END_SECONDS);
  }
  await playUntil('end', () => !video.seeking && video.currentTime >= video.duration - END_SECONDS);
  const late = performance.getEntriesByType('resource').filter((entry) => entry.startTime > startedMs && isOurs(entry.name));
  return { bitsPerSecond: rate(), oursAfterStart: late.length };
}

/** Plays the whole of a stream's lowest rendition, and returns how many of our segments it took. */
async function playLowest(name, url) {
  player = await players[name](url, WHOLE_STREAM_SECONDS);
  player.choose(Math.min(...player.rates()));
  await playFor('start', 0.2);
  video.playbackRate = 4;
  await playUntil('end', () => video.ended);
  return fetched.filter(isOurs).length;
}
