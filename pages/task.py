from fairclust.ui.pages import task
from fairclust.ui.shell import run_page

run_page(task.page)
