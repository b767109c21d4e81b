from fairclust.ui.shell import run_page
from fairclust.ui.views import tradeoff

run_page(tradeoff.page)
