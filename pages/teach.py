from fairclust.ui.pages import teach
from fairclust.ui.shell import run_page

run_page(teach.page)
