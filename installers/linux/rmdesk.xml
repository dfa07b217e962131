<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-rmdesk">
    <comment>rmdesk project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="rmdesk"/>
    <glob pattern="*.rmdesk"/>
    <!-- An SQLite file with rmdesk's application id. The priority is above that of SQLite itself. -->
    <magic priority="80">
      <match type="string" offset="0" value="SQLite format 3">
        <match type="string" offset="68" value="RMDK"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
