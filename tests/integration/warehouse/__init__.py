"""An ERP, scanners and a floor, which know reslot only by its topics and its commands."""
