<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-seisviewer-review">
    <comment>SeisViewer review</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="seisviewer"/>
    <glob pattern="*.seisviewer"/>
    <magic priority="60">
      <match type="string" offset="0" value="SQLite format 3">
        <match type="string" offset="68" value="SeVw"/>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/x-seisviewer-exercise">
    <comment>SeisViewer exercise</comment>
    <sub-class-of type="application/zip"/>
    <icon name="seisviewer"/>
    <glob pattern="*.seisviewer-exercise"/>
    <magic priority="70">
      <match type="string" offset="0" value="PK\003\004">
        <match type="string" offset="30" value="mimetypeapplication/x-seisviewer-exercise"/>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/x-seisviewer-hand-in">
    <comment>SeisViewer hand-in</comment>
    <sub-class-of type="application/json"/>
    <icon name="seisviewer"/>
    <glob pattern="*.seisviewer-hand-in"/>
  </mime-type>
</mime-info>
