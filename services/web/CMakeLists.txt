reslot_module(web reslot_http reslot_store reslot_page reslot_files reslot_wire)
reslot_embed(reslot_web live_html page/live.html)
reslot_embed_drawing(reslot_web live page/live.css page/feed.js page/zones.js page/zone.js page/live.js)
