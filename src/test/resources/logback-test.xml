<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%d{HH:mm:ss.SSS} %-5p %logger{0} %m%n</pattern></encoder>
  </appender>
  <appender name="kept" class="io.gatepass.testing.Logs"/>
  <logger name="io.gatepass" level="DEBUG"/>
  <logger name="io.gatepass.store.FencedJdbc" level="WARN"/>
  <root level="WARN">
    <appender-ref ref="console"/>
    <appender-ref ref="kept"/>
  </root>
</configuration>
