-- A review as format 1 stores it. Never edit this: it stands for the files that users have.
PRAGMA application_id = 1399150199;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE events (id TEXT PRIMARY KEY, summary TEXT NOT NULL, body TEXT NOT NULL);
INSERT INTO "events" VALUES('e1','["e1","''); DROP TABLE picks; -- \u00e9",1704067198000000000,[1704067197000000000,1704067199000000000],"confirmed","quarry blast",1,2,2,-33.5,179.9,0.08,2.5]','{"name":"''); DROP TABLE picks; -- \u00e9","picks":[],"origins":[{"time":1704067198000000000,"latitude":-33.5,"longitude":179.9,"depth_km":12.25,"time_error_s":0.1,"depth_error_km":0.7,"ellipse":{"major_km":2.0,"minor_km":1.0,"azimuth_deg":30.0,"confidence":0.68},"rms_s":0.08,"gap_deg":120.0,"fixed_depth":true,"arrivals":[{"pick_id":"p1","phase":"Sg","residual_s":-0.2,"distance_km":14.0,"azimuth_deg":200.0,"takeoff_deg":110.0,"weight":0.5,"outlier":true}],"method":"seisviewer","id":"o1"},{"time":1704067198000000005,"latitude":null,"longitude":null,"depth_km":null,"time_error_s":null,"depth_error_km":null,"ellipse":null,"rms_s":null,"gap_deg":null,"fixed_depth":false,"arrivals":[],"method":"","id":"o2"}],"magnitudes":[{"value":2.5,"kind":"ML","uncertainty":0.2,"stations":[{"station":["XX","O''<b>"],"value":2.5,"amplitude_ids":["a1"]}],"origin_id":"o1","method":"other","id":"m1"}],"amplitudes":[{"channel":["XX","O''<b>","00","HHN"],"time":1704067198000000007,"millimetres":1.5,"period_s":0.3,"status":"accepted","id":"a1"}],"span":[1704067197000000000,1704067199000000000],"state":"confirmed","kind":"quarry blast","comment":"two\nlines","quakeml":"<event/>","id":"e1"}');
CREATE TABLE picks (
    event TEXT NOT NULL, position INTEGER NOT NULL,
    network TEXT NOT NULL, station TEXT NOT NULL, location TEXT NOT NULL, channel TEXT NOT NULL,
    phase TEXT NOT NULL, time INTEGER NOT NULL, uncertainty_s REAL, quality INTEGER,
    polarity TEXT NOT NULL, onset TEXT NOT NULL, status TEXT NOT NULL, method TEXT NOT NULL,
    auto_time INTEGER, author TEXT NOT NULL, id TEXT NOT NULL,
    PRIMARY KEY (event, position)
) WITHOUT ROWID;
INSERT INTO "picks" VALUES('e1',0,'XX','O''<b>','00','HHN','Sg',1704067198000000001,0.05,2,'D','emergent','rejected','auto',1704067198000000000,'ab','p1');
INSERT INTO "picks" VALUES('e1',1,'','B','','','P',1704067197999999999,NULL,NULL,'','','accepted','',NULL,'','p2');
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "settings" VALUES('setup','{"station_list":[{"id":["XX","B"],"latitude":-33.0,"longitude":-179.5,"elevation_m":120.0,"channels":[{"location":"00","channel":"HHN","azimuth_deg":3.0,"dip_deg":0.0,"response":{"poles":[[-1.0,2.0],[-1.0,-2.0]],"zeros":[[0.0,0.0]],"gain":1000000000.0},"epoch":[0,1704067198000000000]}],"epoch":[0,1704067198000000000]}],"model":{"name":"two layers","layers":[[0.0,5.5,3.2],[30.0,8.0,4.6]]},"scale":{"spreading":1.0,"attenuation":0.003,"constant":3.1}}');
INSERT INTO "settings" VALUES('waveform files','[["/old/place/data/a.mseed","data/a.mseed"]]');
INSERT INTO "settings" VALUES('imported paths','[["/old/place/data","data"]]');
COMMIT;
