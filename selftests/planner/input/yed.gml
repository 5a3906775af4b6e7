Creator	"yFiles"
Version	"2.18"
graph
[
	hierarchic	1
	label	""
	directed	1
	node [ id 7 label "West" graphics [ x 30.5 y 120.0 type "rectangle" ] ]
	node [ id 3 graphics [ x 200.0 y -40.0 ] LabelGraphics [ text "East" x 1.0 ] ]
	edge [ source 3 target 7 label "10G" graphics [ Line [ point [ x 1.0 y 2.0 ] ] ] ]
	edge [ source 7 target 3 graphics [ targetArrow "standard" ] LabelGraphics [ text "STM-1" ] ]
]
