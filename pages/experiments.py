from fairclust.ui.shell import run_page
from fairclust.ui.views import experiments

run_page(experiments.page)
