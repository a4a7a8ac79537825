<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- Messages hold paths that strangers chose, so control characters are replaced. -->
      <pattern>%date{ISO8601} %level %replace(%message){'\p{Cntrl}', '?'}%n</pattern>
    </encoder>
  </appender>
  <!-- A full pipe loses lines, and holds up no viewer. -->
  <appender name="queued" class="ch.qos.logback.classic.AsyncAppender">
    <neverBlock>true</neverBlock>
    <appender-ref ref="stderr"/>
  </appender>
  <!-- Below this level, the HTTP client logs each request with the origin's credentials. -->
  <logger name="org.apache.hc" level="WARN"/>
  <root level="${STREAMFIT_LOG_LEVEL:-WARN}">
    <appender-ref ref="queued"/>
  </root>
</configuration>
