from fairclust.ui.shell import run_page
from fairclust.ui.views import plan

run_page(plan.page)
