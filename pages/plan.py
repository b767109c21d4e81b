from fairclust.ui.pages import plan
from fairclust.ui.shell import run_page

run_page(plan.page)
