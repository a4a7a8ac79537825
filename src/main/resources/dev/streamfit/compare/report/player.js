"use strict";

/** Two videos in step. `seconds` holds each frame's time, and then the end. */
class Player {
  constructor(left, right, seconds, onChange) {
    this.videos = [left, right];
    this.seconds = seconds;
    this.onChange = onChange;
    this.lastFrame = seconds.length - 2;
    this.frame = 0;
    this.playing = false;
    this.wanted = new Map();
    left.addEventListener("ended", () => this.seek(this.lastFrame));
    for (const video of this.videos) {
      for (const event of ["loadeddata", "canplay", "seeked"]) video.addEventListener(event, () => this.catchUp(video));
    }
  }

  load(side, url) {
    if (this.videos[side].getAttribute("src") !== url) this.videos[side].src = url;
    this.seek(this.frame);
  }

  /** Chromium can stick on a seek that interrupts a load or another seek, so only the latest waits its turn. */
  catchUp(video) {
    if (!this.wanted.has(video) || video.seeking || video.readyState < video.HAVE_CURRENT_DATA) return;
    video.currentTime = this.wanted.get(video);
    this.wanted.delete(video);
  }

  /** Whether both videos show the frame that was asked for. */
  get settled() {
    return this.wanted.size === 0 && this.videos.every((video) => video.readyState >= video.HAVE_CURRENT_DATA && !video.seeking);
  }

  frameAt(time) {
    let low = 0;
    let high = this.lastFrame;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.seconds[middle] <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Pauses on a frame. Aiming at its middle keeps rounding from picking a neighbour. */
  seek(frame) {
    this.playing = false;
    this.frame = Math.max(0, Math.min(this.lastFrame, frame));
    for (const video of this.videos) {
      video.pause();
      this.wanted.set(video, (this.seconds[this.frame] + this.seconds[this.frame + 1]) / 2);
      this.catchUp(video);
    }
    this.onChange();
  }

  toggle() {
    if (this.playing) {
      this.seek(this.frame);
      return;
    }
    if (this.frame === this.lastFrame) this.seek(0);
    this.playing = true;
    // A pause that comes before playing has begun rejects the promise, and does no harm.
    for (const video of this.videos) video.play().catch(() => {});
    this.follow();
  }

  /** Steers the right video after the left by its speed, since a seek would make it stutter. */
  follow() {
    if (!this.playing) return;
    if (this.settled) {
      const [leader, follower] = this.videos;
      const behind = leader.currentTime - follower.currentTime;
      if (Math.abs(behind) > 0.5) follower.currentTime = leader.currentTime;
      else follower.playbackRate = Math.abs(behind) < 0.004 ? 1 : Math.max(0.5, Math.min(2, 1 + 6 * behind));
      this.frame = this.frameAt(leader.currentTime);
    }
    this.onChange();
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame(() => this.follow());
  }
}

/** The wipe, the zoom and the part of the picture that is in view. */
class Stage {
  constructor(element, divider, wipe, zoom) {
    Object.assign(this, { element, wipe, zoom, x: 0, y: 0 });
    wipe.addEventListener("input", () => this.draw());
    zoom.addEventListener("change", () => this.draw());
    element.addEventListener("pointerdown", (event) => {
      this.wiping = event.target === divider || zoom.value === "1";
      this.last = event;
      element.setPointerCapture(event.pointerId);
      this.drag(event);
    });
    element.addEventListener("pointermove", (event) => {
      if (element.hasPointerCapture(event.pointerId)) this.drag(event);
    });
    this.draw();
  }

  drag(event) {
    const box = this.element.getBoundingClientRect();
    if (this.wiping) {
      this.wipe.value = (100 * (event.clientX - box.left)) / box.width;
    } else {
      this.x += (event.clientX - this.last.clientX) / box.width / this.zoom.value;
      this.y += (event.clientY - this.last.clientY) / box.height / this.zoom.value;
    }
    this.last = event;
    this.draw();
  }

  draw() {
    const zoom = Number(this.zoom.value);
    const reach = (1 - 1 / zoom) / 2;
    this.x = Math.max(-reach, Math.min(reach, this.x));
    this.y = Math.max(-reach, Math.min(reach, this.y));
    this.element.classList.toggle("zoomed", zoom > 1);
    this.element.style.setProperty("--wipe", `${this.wipe.value}%`);
    this.element.style.setProperty("--view", `scale(${zoom}) translate(${100 * this.x}%, ${100 * this.y}%)`);
  }
}
