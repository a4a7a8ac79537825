// Chooses the German subtitles, and tells what shows at some times. It builds on players.js.
async (name, url) => {
  const choosers = {
    async 'hls.js'() {
      const hls = new Hls(patientHls());
      hls.on(Hls.Events.ERROR, (_, error) => { if (error.fatal) faults.push(`${error.details} ${error.error}`); });
      hls.loadSource(url);
      hls.attachMedia(video);
      await until('tracks', () => hls.subtitleTracks.length && video.textTracks.length && video.readyState);
      return (language) => { hls.subtitleTrack = hls.subtitleTracks.findIndex((track) => track.lang === language); };
    },
    async 'dash.js'() {
      const dash = dashjs.MediaPlayer().create();
      dash.updateSettings({ streaming: { manifestRequestTimeout: HANG_MS, fragmentRequestTimeout: HANG_MS } });
      dash.on('error', (event) => faults.push(JSON.stringify(event.error)));
      dash.initialize(video, url, false);
      await until('tracks', () => video.textTracks.length === 2 && video.readyState);
      return (language) => dash.setTextTrack(dash.getTracksFor('text').findIndex((track) => track.lang === language));
    },
    async shaka() {
      const engine = await attachedShaka(true);
      await loadInShaka(engine, url);
      return (language) => engine.selectTextTrack(engine.getTextTracks().find((track) => track.language === language));
    },
  };
  // Shaka has undone the escapes by now, and hands the browser plain text.
  const words = (cue) => (name === 'shaka' ? cue.text.replace(/<\/?i>/g, '') : cue.getCueAsHTML().textContent);
  const showing = () => [...video.textTracks].filter((track) => track.mode === 'showing')
    .flatMap((track) => [...track.cues ?? []])
    .filter((cue) => cue.startTime <= video.currentTime && video.currentTime < cue.endTime)
    .map(words).sort().reverse().join('|');
  const seen = [];
  async function look(seconds, expectsCue) {
    video.currentTime = seconds;
    await until(`cues at ${seconds}`, () => {
      // dash.js hands over new cues only when the time moves on, and the film is paused.
      video.dispatchEvent(new Event('timeupdate'));
      return !video.seeking && (!expectsCue || showing());
    });
    seen.push(showing());
  }

  const choose = await choosers[name]();
  // The French file is damaged, and the film has to play on.
  choose('fr');
  await playFor('start', 0.2);
  video.pause();
  video.currentTime = 41;
  choose('de');
  await look(44.6, true);
  await look(19.4, true);
  await playUntil('across the edge of a window', () => video.currentTime > 20 && showing());
  video.pause();
  await look(20.6, true);
  await look(21.4, true);
  await look(49.6, false);
  await look(50.4, true);
  await look(51.4, false);
  return seen;
}
