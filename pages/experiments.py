from fairclust.ui.pages import experiments
from fairclust.ui.shell import run_page

run_page(experiments.page)
