from fairclust.ui.pages import tradeoff
from fairclust.ui.shell import run_page

run_page(tradeoff.page)
