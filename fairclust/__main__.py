from fairclust.cli import main

raise SystemExit(main())
