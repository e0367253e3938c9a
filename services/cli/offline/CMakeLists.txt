reslot_module(offline reslot_solver reslot_page reslot_files reslot_report)
reslot_embed(reslot_offline plan_html page/plan.html)
reslot_embed(reslot_offline plan_step_html page/step.html)
reslot_embed_drawing(reslot_offline plan page/plan.css page/plan.js)
