<coordinator-app xmlns="uri:oozie:coordinator:0.5" name="hourly-traffic"
                 frequency="${coord:hours(1)}" start="${start}" end="${end}" timezone="UTC">
  <controls>
    <timeout>${coord:days(1)}</timeout>
    <concurrency>2</concurrency>
  </controls>

  <datasets>
    <dataset name="logs" frequency="${coord:hours(1)}" initial-instance="2024-03-01T00:00Z" timezone="UTC">
      <uri-template>${logs}/${YEAR}-${MONTH}-${DAY}/${HOUR}</uri-template>
    </dataset>
    <dataset name="reports" frequency="${coord:hours(1)}" initial-instance="2024-03-01T00:00Z" timezone="UTC">
      <uri-template>${reports}/${YEAR}-${MONTH}-${DAY}/${HOUR}</uri-template>
    </dataset>
  </datasets>

  <!-- Each action reports on the hour that has just ended, once that hour's _SUCCESS is there. -->
  <input-events>
    <data-in name="log" dataset="logs">
      <instance>${coord:current(-1)}</instance>
    </data-in>
  </input-events>
  <output-events>
    <data-out name="report" dataset="reports">
      <instance>${coord:current(-1)}</instance>
    </data-out>
  </output-events>

  <action>
    <workflow>
      <app-path>${oozie.coord.application.path}</app-path>
      <configuration>
        <property>
          <name>input</name>
          <value>${coord:dataIn('log')}</value>
        </property>
        <property>
          <name>output</name>
          <value>${coord:dataOut('report')}</value>
        </property>
      </configuration>
    </workflow>
  </action>
</coordinator-app>
