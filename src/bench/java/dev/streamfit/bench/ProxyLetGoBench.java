package dev.streamfit.bench;

import dev.streamfit.proxy.EndlessOrigin;
import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import java.net.Socket;

/** Measures how long the origin's connection outlives a viewer who leaves, beside nginx. */
public final class ProxyLetGoBench {
  private static final int ROUNDS = 5;

  private ProxyLetGoBench() {}

  public static void main(String[] args) throws Exception {
    Table table =
        new Table(
            "Seconds until the origin is let go, the slowest of " + ROUNDS,
            "Request",
            "streamfit",
            "nginx");
    try (ProxyScratch scratch = new ProxyScratch();
        EndlessOrigin origin = new EndlessOrigin();
        Nginx peer = new Nginx(scratch.folder, "", "location / { proxy_pass " + origin + "; }");
        ServeProcess proxy = scratch.serve(origin)) {
      for (String target : EndlessOrigin.REQUESTS) {
        boolean passes = target.matches("/\\w+\\.ts");
        table.row(
            target,
            slowestSeconds(origin, proxy.url(target)),
            passes ? slowestSeconds(origin, peer + target) : "");
      }
    }
  }

  private static double slowestSeconds(EndlessOrigin origin, String url) throws Exception {
    long slowestNanos = 0;
    for (int round = 0; round < ROUNDS; round++) {
      Socket viewer = Rig.ask(url);
      Rig.await("the origin is asked", () -> origin.openCount() > 0);
      // Each round leaves at another moment between the proxy's looks.
      Thread.sleep(200 + 110L * round);
      viewer.close();
      long leftNanos = System.nanoTime();
      Rig.await("the origin is let go", () -> origin.openCount() == 0);
      slowestNanos = Math.max(slowestNanos, System.nanoTime() - leftNanos);
    }
    return slowestNanos / 1e9;
  }
}
