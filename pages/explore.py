from fairclust.ui.pages import explore
from fairclust.ui.shell import run_page

run_page(explore.page)
