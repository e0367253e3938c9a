reslot_module(savings reslot_solver reslot_files reslot_page reslot_report)
reslot_embed(reslot_savings savings_html page/savings.html)
foreach(part trial row hours_tick day_tick)
  reslot_embed(reslot_savings savings_${part}_html page/${part}.html)
endforeach()
reslot_embed(reslot_savings savings_styles ${PROJECT_SOURCE_DIR}/common/page/drawing/base.css
             page/savings.css)
